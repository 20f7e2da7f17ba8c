// No message here quotes the URL or a part of it, since in a malformed one any part may be the password.

export interface Settings {
  host: string;
  port: number;
  user: string;
  password: string;
  database: string;
  connections: number;
  /** For one statement, in milliseconds. */
  timeout: number;
  tls: boolean;
  allowPublicKeyRetrieval: boolean;
}

const PARAMETERS = ['connections', 'timeout', 'tls', 'allowPublicKeyRetrieval'];

const refusal = (problem: string) =>
  new TypeError(
    `The MySQL URL ${problem}. It must be like mysql://user:password@host:3306/database, ` +
      'with any of / ? # @ % in the password percent-encoded.',
  );

function decoded(part: string): string {
  try {
    return decodeURIComponent(part);
  } catch {
    throw refusal('has a % that starts no escape');
  }
}

export function readUrl(text: string): Settings {
  if (!URL.canParse(text)) throw refusal('is malformed');
  const { hostname, port, username, password, pathname, hash, searchParams } = new URL(text);
  if (hash || /[@/]/.test(pathname.slice(1))) throw refusal('is malformed');
  if (!hostname) throw refusal('names no host');
  if (port === '0') throw refusal('has the port 0');
  if (!username) throw refusal('names no user');
  if (pathname.length < 2) throw refusal('names no database');
  const names = [...searchParams.keys()];
  if (names.some((name, i) => !PARAMETERS.includes(name) || names.indexOf(name) < i))
    throw refusal(`may have only the parameters ${PARAMETERS.join(', ')}, each once`);

  function count(name: string, otherwise: number): number {
    const given = searchParams.get(name) ?? String(otherwise);
    if (/^[1-9]\d{0,8}$/.test(given)) return Number(given);
    throw new TypeError(`In the MySQL URL, ${name} must be a whole number from 1 to 999999999.`);
  }
  function flag(name: string): boolean {
    const given = searchParams.get(name) ?? 'false';
    if (given === 'true' || given === 'false') return given === 'true';
    throw new TypeError(`In the MySQL URL, ${name} must be true or false.`);
  }
  return {
    host: hostname.replace(/^\[|\]$/g, ''),
    port: Number(port || 3306),
    user: decoded(username),
    password: decoded(password),
    database: decoded(pathname.slice(1)),
    connections: count('connections', 10),
    timeout: count('timeout', 60_000),
    tls: flag('tls'),
    allowPublicKeyRetrieval: flag('allowPublicKeyRetrieval'),
  };
}
