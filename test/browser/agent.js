// Runs in every page of a test: it evaluates what the test sends, and reports uncaught errors.
import SuperJSON from 'superjson';

const address = new URL('/agent', document.currentScript.src).href.replace('http', 'ws');
const tab = (sessionStorage.tab = new URL(location).searchParams.get('tab') ?? sessionStorage.tab);
const early = [];
let socket;

function send(message) {
  const text = SuperJSON.stringify(message);
  if (socket?.readyState === WebSocket.OPEN) socket.send(text);
  else early.push(text);
}

addEventListener('pageshow', ({ isTrusted }) => {
  if (!isTrusted) return;
  socket = new WebSocket(`${address}?tab=${tab}`);
  socket.onopen = () => early.splice(0).forEach((text) => socket.send(text));
  socket.onmessage = async ({ data }) => {
    const { id, source, isFunction, argument } = SuperJSON.parse(data);
    try {
      const result = (0, eval)(source);
      send({ id, value: await (isFunction ? result(argument) : result) });
    } catch (error) {
      send({ id, error: `${error}\n${error?.stack}` });
    }
  };
});
// An open socket would keep the page out of the back/forward cache.
addEventListener('pagehide', ({ isTrusted }) => isTrusted && socket?.close());
addEventListener('error', ({ error, message }) => send({ uncaught: error?.message ?? message }));
addEventListener('unhandledrejection', ({ reason }) =>
  send({ uncaught: reason?.message ?? `${reason}` }),
);
globalThis.tell = (told) => send({ told });
