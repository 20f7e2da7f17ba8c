import type { Replayer } from '../drivers/driver.js';
import { reportUncaught, StorageError } from '../errors.js';
import { OperationLog, type Operation, type TableOperation } from '../tables/operation-log.js';
import type { Connection } from './connection.js';
import { importInto } from './maintenance.js';
import { Replay } from './replay.js';

/** Logs a connection's writes until they are saved, and replays them when another tab saves first. */
export class ConnectionReplayer implements Replayer {
  readonly #log = new OperationLog();

  constructor(private readonly connection: Connection) {
    connection.gate.log = this.#log;
  }

  get hasImport(): boolean {
    return this.#log.operations[0]?.type === 'import';
  }

  checkpoint(): () => void {
    this.connection.catalogue.restamp();
    return this.#log.checkpoint();
  }

  replay(imported: boolean): void {
    const { gate, catalogue } = this.connection;
    const unsaved = this.#log.operations;
    const replay = new Replay(catalogue, imported && !this.hasImport);
    const conflicts: StorageError[] = [];
    const redo = (operations: TableOperation[]) => {
      this.#log.transaction++;
      const applyAll = () => operations.forEach((operation) => replay.apply(operation));
      try {
        // A lone operation is refused before it changes anything, and needs no savepoint.
        if (operations.length === 1) applyAll();
        else gate.transaction(applyAll);
      } catch (error) {
        if (!(error instanceof StorageError) || error.code !== 'MISMATCH') throw error;
        const message = `A write conflicts with another tab's, and was not kept. ${error.message}`;
        if (conflicts.at(-1)?.message !== message)
          conflicts.push(new StorageError('MISMATCH', message));
      }
    };

    gate.hold(0, 'write', () => {
      // Replaying logs the operations afresh, with the ids that their rows now have.
      this.#log.operations = [];
      try {
        const [first] = unsaved;
        if (first?.type === 'import') importInto(this.connection, first.bytes);
        else if (imported) catalogue.replaced();
        gate.transaction(() => {
          byTransaction(unsaved).forEach(redo);
          // Subscribers heard of these the first time.
          gate.forgetRevisions();
        });
        replay.finish();
      } catch (error) {
        this.#log.operations = unsaved;
        throw error;
      }
    });
    conflicts.forEach((error) => this.report(error));
  }

  report(error: Error): void {
    if (!this.connection.report(error)) reportUncaught(error);
  }
}

function byTransaction(operations: Operation[]): TableOperation[][] {
  const groups: TableOperation[][] = [];
  for (const operation of operations) {
    if (operation.type === 'import') continue;
    if (groups.at(-1)?.[0].transaction === operation.transaction) groups.at(-1)!.push(operation);
    else groups.push([operation]);
  }
  return groups;
}
