/**
 * A link in the chain of changes to a table's row ids, which happen when unsaved rows are replayed.
 * Whoever keeps an id keeps the newest link with it. Links point forwards, so old ones are garbage.
 */
export interface Renumbering {
  ids?: Map<number, number>;
  next?: Renumbering;
}

/** The id of a row, followed through renumberings. */
export class RowId {
  constructor(
    private id: number,
    private link: Renumbering,
  ) {}

  get current(): number {
    for (; this.link.next; this.link = this.link.next) {
      this.id = this.link.ids!.get(this.id) ?? this.id;
    }
    return this.id;
  }

  set current(id: number) {
    while (this.link.next) this.link = this.link.next;
    this.id = id;
  }
}
