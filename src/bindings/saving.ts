// The sweep finds an edit within a second, which is too late for a click to show.
import type { Core } from '../library.js';

export type Tracker = NonNullable<Core['tracker']>;
type Unit = Tracker['unit'];

const EVENTS = ['click', 'change', 'input', 'keydown', 'submit', 'drop'];

/** Most events edit nothing, so they are not worth a look at more held objects than this. */
const MOST_ROWS = 5000;

const due = new Set<Unit>();
/** An entry for each subscription. */
const shown = new Set<{ unit: Unit }>();
let timer: ReturnType<typeof setTimeout> | undefined;

/** Stores the database's edits in one commit, once the running code is done. */
export function saveSoon({ unit }: { unit: Unit }): void {
  if (due.size === 0) queueMicrotask(saveDue);
  due.add(unit);
}

function saveDue(): void {
  const units = [...due];
  due.clear();
  for (const unit of units) {
    unit.saveInBackground(() =>
      [...unit.trackers].flatMap((each) => [...each.rows].filter((row) => each.isDue(row))),
    );
  }
}

/** For the edits that no view sees: those of a Date, say, or through the program's own reference. */
export function saveAfterEvents({ unit }: Tracker): () => void {
  if (typeof document !== 'object') return () => {};
  const entry = { unit };
  // In the capture phase, no handler can stop the event first.
  if (shown.size === 0) for (const type of EVENTS) addEventListener(type, onEvent, true);
  shown.add(entry);
  return () => {
    shown.delete(entry);
    if (shown.size === 0) for (const type of EVENTS) removeEventListener(type, onEvent, true);
  };
}

function onEvent(): void {
  timer ??= setTimeout(() => {
    timer = undefined;
    for (const entry of shown) {
      const held = [...entry.unit.trackers].reduce((sum, { rows }) => sum + rows.size, 0);
      if (held <= MOST_ROWS) saveSoon(entry);
    }
  });
}
