import fs from 'node:fs';
import { hostname } from 'node:os';
import { randomToken } from '../../../support/random.js';
import { askSystem } from './ask-system.js';

/**
 * An identity is `pid-tid-start-realm-token`. The realm stands for one boot of one machine and one
 * PID namespace; only within it do the numbers mean anything. `tid` and `start` are 0 without /proc.
 */
export function newIdentity(): string {
  const { tid, start, realm } = (self ??= describeSelf());
  return [process.pid, tid, start, realm, randomToken()].join('-');
}

export function pidOf(identity: string): number {
  return parseInt(identity);
}

/** Whether the thread still runs, or `undefined` where the system cannot tell. */
export function isRunning(identity: string): boolean | undefined {
  const [pid, tid, start, realm] = identity.split('-');
  if (realm !== (self ??= describeSelf()).realm) return undefined;
  try {
    process.kill(Number(pid), 0);
  } catch (error) {
    // Another user's process may be hidden from /proc.
    return (error as NodeJS.ErrnoException).code === 'ESRCH' ? false : undefined;
  }
  if (tid === '0') return undefined;
  try {
    // The start time tells a reused PID from the original, and the task tells a terminated worker.
    const task = readTask(`/proc/${pid}/task/${tid}`);
    return task.start === start && task.state !== 'Z' && task.state !== 'X';
  } catch (error) {
    return ['ENOENT', 'ESRCH'].includes((error as NodeJS.ErrnoException).code!) ? false : undefined;
  }
}

/** Whether some process on this host has the id of that thread's. */
export function hasProcess(identity: string): boolean {
  const [pid, , , realm] = identity.split('-');
  return realm === (self ??= describeSelf()).realm && isPidInUse(pid);
}

/** What `ps` says of that process, where there is no /proc to ask. */
export function stateOf(identity: string): 'stopped' | 'zombie' | undefined {
  const state = askSystem('ps', '-o', 'stat=', '-p', String(pidOf(identity)));
  return state?.startsWith('Z') ? 'zombie' : /^t/i.test(state ?? '') ? 'stopped' : undefined;
}

function isPidInUse(pid: string): boolean {
  try {
    return process.kill(Number(pid), 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code !== 'ESRCH';
  }
}

let self: { tid: string; start: string; realm: string } | undefined;

function describeSelf(): NonNullable<typeof self> {
  try {
    if (fs.readlinkSync('/proc/self') === String(process.pid)) {
      const { tid, start } = readTask('/proc/thread-self');
      const boot = fs.readFileSync('/proc/sys/kernel/random/boot_id', 'utf8');
      return { tid, start, realm: hash(boot + fs.readlinkSync('/proc/self/ns/pid')) };
    }
  } catch {
    // No usable /proc.
  }
  // Containers can share a host name, so on Linux a realm that we cannot name matches no other.
  const realm = process.platform === 'linux' ? randomToken() : hash(hostname());
  return { tid: '0', start: '0', realm };
}

/** Fields 1, 3 and 22 of proc_pid_stat(5). The name in field 2 may hold spaces and brackets. */
function readTask(folder: string): { tid: string; state: string; start: string } {
  const stat = fs.readFileSync(`${folder}/stat`, 'utf8');
  const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
  return { tid: String(parseInt(stat)), state: fields[0], start: fields[19] };
}

/** 64-bit FNV-1a; loading node:crypto for this would slow every start. */
function hash(text: string): string {
  let sum = 0xcbf29ce484222325n;
  for (const char of text) {
    sum = BigInt.asUintN(64, (sum ^ BigInt(char.codePointAt(0)!)) * 0x100000001b3n);
  }
  return sum.toString(36);
}
