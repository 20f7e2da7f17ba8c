/** The secret that stored data is signed with. */
export interface SigningOptions {
  /**
   * The secret to sign with. Of several, the last signs and any verifies, so that a secret can be
   * replaced over time. A caching `fetch` that is given none signs nothing.
   */
  secretKey: string | Uint8Array | readonly (string | Uint8Array)[];
  /**
   * Keeps what is signed for one purpose from passing for another's under the same secret. The
   * default is none.
   */
  salt?: string | Uint8Array;
}
