// Tells a folder from a database's URL, which has a password that no message or file name may show.
import { describe } from '../support/describe.js';

export const isMysqlUrl = (location: string): boolean => /^mysql:\/\//i.test(location);

/** Narrow, since `C:/users/a@b` and `user:ann@example.com` are fine names for a store. */
const LIKE_A_DATABASE_URL = [
  /^[\s"']*(jdbc:)?(mysql|mariadb)[\w+]*:(\/|.*:.*@)/is,
  /^[\s"']*(?!file:)[a-z][\w+:=-]+(:\/+|;?\/\/)[^/\\]*:.*@/is,
  /:\/\/.*[?&;]password=/is,
  // With no scheme, and as the drivers of Go and .NET spell it.
  /^[^/\\:]+:[^/\\]*@(tcp\(|[\w.-]+:\d+\/)/i,
  /=.*;\s*(pwd|password)\s*=/is,
];

export const mayHavePassword = (location: string): boolean =>
  LIKE_A_DATABASE_URL.some((pattern) => pattern.test(location));

/** An object may be a driver's settings, with a password among them. */
export function describeLocation(location: unknown): string {
  if (Object(location) === location) return 'an object';
  return typeof location === 'string' && mayHavePassword(location) ? 'a URL' : describe(location);
}
