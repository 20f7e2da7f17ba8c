import type { Handle } from '../../connection/handles/handle.js';
import { UnitOfWork } from './unit-of-work.js';

/** Runs a transaction that the edits made in it belong to. Earlier ones are stored first. */
export function withEdits<R>(handle: Handle, body: () => R): R {
  // Looked up each time, since `body` may open the first tracked collection.
  const edits = () => UnitOfWork.find(handle);
  const run = () => {
    edits()?.saveWhatCanBe();
    let began = false;
    try {
      return handle.transaction(() => {
        began = true;
        const result = body();
        edits()?.beforeCommit();
        return result;
      });
    } catch (error) {
      if (began) edits()?.afterRollback();
      throw error;
    }
  };
  return handle.read(run, handle.options.readOnly ? 'read' : 'write');
}
