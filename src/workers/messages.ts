// What a Worker and its Durable Objects say to each other.
import { DefaultValueCodec, registryOf } from '../library.js';
import type { Family } from '../store/family.js';
import type { CallName, ListName } from '../store/namespace/operations.js';

export type Message =
  | { to: 'directory'; action: 'add' | 'delete' | 'list'; family: Family; namespace: string }
  | { to: 'namespace'; action: 'create' | 'drop'; family: Family; namespace: string }
  | { to: 'operation'; name: CallName | ListName; namespace: string; args: unknown[] };

export type Reply = { result: unknown } | { type: string; message: string };

const codec = new DefaultValueCodec(registryOf(undefined));

export const write = (message: Message | Reply): string => codec.toText(message);

export const read = async <T extends Message | Reply>(from: Request | Response): Promise<T> =>
  codec.decode(await from.text()) as T;
