// Records what the engine does to a folder, and works out what a power loss could leave of it.
import fs from 'node:fs';
import { basename, dirname } from 'node:path';
import { withPatchedFs } from './patch-fs.js';

const SECTOR = 512;

/** Runs `body`, and appends every change and sync of the files in `folder` to `events`. */
export function record(folder, events, body) {
  const [byPath, byFd] = [new Map(), new Map()];
  const onFile =
    (type, details) =>
    (real, fd, ...args) => {
      const result = real(fd, ...args);
      if (byFd.has(fd)) events.push({ type, file: byFd.get(fd), ...details?.(...args) });
      return result;
    };
  const link = (path, file) => {
    if (file) byPath.set(path, file);
    else byPath.delete(path);
    if (dirname(path) === folder) events.push({ type: 'link', name: basename(path), file });
  };
  return withPatchedFs(
    {
      openSync(real, path, ...args) {
        const existed = fs.existsSync(path);
        const fd = real(path, ...args);
        if (!existed && path.startsWith(folder)) link(path, { path });
        if (path === folder || byPath.has(path)) byFd.set(fd, byPath.get(path) ?? 'folder');
        return fd;
      },
      closeSync: (real, fd) => (byFd.delete(fd), real(fd)),
      unlinkSync: (real, path) => (real(path), link(String(path), undefined)),
      renameSync: (real, from, to) => (real(from, to), link(to, byPath.get(from))),
      writeSync: onFile('write', (source, offset, length, position) => ({
        position,
        bytes: Buffer.from(source.subarray(offset, offset + length)),
      })),
      ftruncateSync: onFile('truncate', (size) => ({ size })),
      fdatasyncSync: onFile('sync'),
      fsyncSync: onFile('sync'),
    },
    body,
  );
}

/**
 * The folder after a power loss that follows `events`, as a Map from name to bytes. What was synced
 * is there. Of the rest, any part may be: in any order, and torn at any sector.
 */
export function afterPowerLoss(events, random) {
  const lastSync = new Map();
  events.forEach(({ type, file }, i) => type === 'sync' && lastSync.set(file, i));
  const survivors = (key, belongs) => {
    const [synced, rest] = [[], []];
    events.forEach(
      (event, i) => belongs(event) && (i < lastSync.get(key) ? synced : rest).push(event),
    );
    return [synced, rest];
  };

  const [syncedLinks, otherLinks] = survivors('folder', ({ type }) => type === 'link');
  const links = [...syncedLinks, ...otherLinks.filter(() => random(2))];
  const folder = new Map();
  for (const [name, file] of new Map(links.map(({ name, file }) => [name, file]))) {
    if (!file) continue;
    const isChange = (event) => event.file === file && ['write', 'truncate'].includes(event.type);
    const [synced, rest] = survivors(file, isChange);
    const lossRate = [0, 1, 30, 100][random(4)];
    const kept = rest.flatMap(sectorsOf).filter(() => random(100) >= lossRate);
    const shuffled = kept.map((event) => [random(1e9), event]).sort((a, b) => a[0] - b[0]);
    folder.set(name, contentsAfter([...synced, ...(random(2) ? kept : shuffled.map((x) => x[1]))]));
  }
  return folder;
}

function sectorsOf(event) {
  if (event.type !== 'write') return [event];
  const sectors = [];
  for (let done = 0; done < event.bytes.length;) {
    const position = event.position + done;
    const bytes = event.bytes.subarray(done, (done += SECTOR - (position % SECTOR)));
    sectors.push({ position, bytes });
  }
  return sectors;
}

function contentsAfter(changes) {
  const end = ({ position, bytes, size }) => size ?? position + bytes.length;
  const contents = Buffer.alloc(changes.reduce((most, change) => Math.max(most, end(change)), 0));
  let length = 0;
  for (const change of changes) {
    if (change.bytes) change.bytes.copy(contents, change.position);
    else contents.fill(0, change.size);
    length = change.bytes ? Math.max(length, end(change)) : change.size;
  }
  return contents.subarray(0, length);
}
