// Runs one export of a module, and prints its result as JSON.
const [url, name, args] = process.argv.slice(2);
console.log(JSON.stringify((await (await import(url))[name](...JSON.parse(args))) ?? null));
