/** What is asked of one key of an event. With nothing but the key, that it is there. */
export type Condition =
  | { of: 'metadata'; key: string; negated?: boolean; text?: string; glob?: string }
  | {
      of: 'dimensions';
      key: string;
      negated?: boolean;
      min?: number;
      max?: number;
      open?: boolean;
    };

export interface EventRequest {
  start: number;
  end: number;
  /** They narrow the search, but a page may still have rows that fail them. */
  conditions: Condition[];
  backwards: boolean;
  /** Without this, a payload may be left null. */
  payloads: boolean;
  /** The page starts next to this event. */
  after?: [id: number, timestamp: number];
  limit: number;
}
