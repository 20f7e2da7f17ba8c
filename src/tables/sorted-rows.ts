/** The rows of a table in memory in another order than their own, sorted when next needed. */
export class SortedRows<Row> {
  #rows: Row[] = [];
  #version = -1;

  constructor(
    private readonly table: { readonly version: number },
    private readonly compare: (a: Row, b: Row) => number,
    private readonly collect: () => Row[],
  ) {}

  /** The first `limit` wanted rows that come after a given one. */
  page(
    after: Row | undefined,
    backwards: boolean,
    limit: number,
    isWanted: (row: Row) => boolean,
  ): Row[] {
    if (this.#version !== this.table.version) this.#rows = this.collect().sort(this.compare);
    this.#version = this.table.version;
    const [rows, step] = [this.#rows, backwards ? -1 : 1];
    const page: Row[] = [];
    for (let i = backwards ? rows.length - 1 : 0; rows[i] && page.length < limit; i += step) {
      const isBeyond = !after || this.compare(rows[i], after) * step > 0;
      if (isBeyond && isWanted(rows[i])) page.push(rows[i]);
    }
    return page;
  }
}
