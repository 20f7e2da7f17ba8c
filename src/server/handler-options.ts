/** The options of {@link createHandler}. */
export interface HandlerOptions {
  /**
   * What clients must send as `Authorization: Bearer <token>`. By default there is none, and only
   * requests for a loopback host are answered, so listen on loopback alone.
   */
  token?: string;
  /** The largest body of a request. The default is 32 MiB. */
  maxBodyBytes?: number;
  /** Hears of each failure that is answered with 500, or over gRPC as a fault of the store. The default is `console.error`. */
  onError?: (error: unknown) => void;
}
