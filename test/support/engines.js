// Starts Chromium, Firefox and WebKitGTK as a user would, with no driver: a driver changes how pages
// leave, and keeps WebKit's IndexedDB in memory.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { delimiter, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

const find = (variable, paths) =>
  process.env[variable] ?? paths.find((path) => fs.existsSync(path));
const onPath = (...names) =>
  names.flatMap((name) => process.env.PATH.split(delimiter).map((folder) => join(folder, name)));
const [xvfb] = onPath('xvfb-run').filter((path) => fs.existsSync(path));

const FIREFOX_PREFERENCES = {
  'dom.disable_open_during_load': false,
  'dom.popup_maximum': -1,
  'dom.allow_scripts_to_close_windows': true,
  'dom.min_background_timeout_value': 4,
  'dom.min_background_timeout_value_without_budget_throttling': 4,
  'dom.timeout.enable_budget_timer_throttling': false,
  'browser.sessionstore.resume_from_crash': false,
  'browser.aboutwelcome.enabled': false,
  'datareporting.policy.dataSubmissionEnabled': false,
  'termsofuse.bypassNotification': true,
  'toolkit.startup.max_resumed_crashes': -1,
  'network.dns.disabled': true,
  'network.proxy.type': 0,
};

/** For each engine: its program, if that is installed, and the command that opens a URL. */
export const ENGINES = {
  chromium: {
    path: find('CHROMIUM', onPath('chromium', 'chromium-browser', 'google-chrome')),
    command: (path, profile, url) => [
      path,
      ...(process.getuid?.() === 0 ? ['--no-sandbox'] : []),
      ...`headless remote-debugging-pipe no-first-run no-proxy-server disable-gpu disable-quic disable-sync disable-popup-blocking
        disable-background-networking disable-component-update disable-background-timer-throttling disable-renderer-backgrounding`
        .split(/\s+/)
        .map((flag) => `--${flag}`),
      '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost',
      `--user-data-dir=${profile}`,
      url,
    ],
  },
  firefox: {
    path: find('FIREFOX', onPath('firefox-esr', 'firefox')),
    command(path, profile, url) {
      const lines = Object.entries(FIREFOX_PREFERENCES).map(
        ([name, value]) => `user_pref("${name}", ${value});\n`,
      );
      fs.writeFileSync(join(profile, 'user.js'), lines.join(''));
      return [path, '--headless', '--no-remote', '--profile', profile, url];
    },
  },
  webkit: {
    path:
      xvfb &&
      find(
        'WEBKIT',
        ['x86_64', 'aarch64'].map((cpu) => `/usr/lib/${cpu}-linux-gnu/webkit2gtk-4.1/MiniBrowser`),
      ),
    command: (path, _, url) => [
      xvfb,
      '-a',
      path,
      '--javascript-can-open-windows-automatically=true',
      url,
    ],
  },
};

/** The installed engines, or those of them that `ENGINES=firefox,webkit` names. */
export const engines = Object.keys(ENGINES).filter(
  (name) => ENGINES[name].path && (process.env.ENGINES ?? name).includes(name),
);

/** Returns what ends the browser and all its processes with a signal. */
export function startBrowser(engine, profile, url) {
  const { path, command } = ENGINES[engine];
  const [program, ...args] = command(path, profile, url);
  const env = {
    PATH: process.env.PATH,
    HOME: profile,
    TMPDIR: profile,
    WEBKIT_DISABLE_COMPOSITING_MODE: '1',
    NO_AT_BRIDGE: '1',
  };
  // Headless Chromium stays for as long as its two extra pipes are open.
  const child = spawn(program, args, {
    env,
    detached: true,
    stdio: ['ignore', 'ignore', 'ignore', 'pipe', 'pipe'],
  });
  const exited = once(child, 'exit');
  const send = (signal) => {
    try {
      return process.kill(-child.pid, signal);
    } catch {
      return false;
    }
  };
  const kill = () => send('SIGKILL');
  process.on('exit', kill);
  return async (signal = 'SIGTERM') => {
    send(signal);
    for (let i = 0; i < 30 && send(0); i++) await sleep(100);
    kill();
    process.off('exit', kill);
    await exited;
  };
}
