import type { Client, ClientReadableStream } from '@grpc/grpc-js';
import type { Grpc } from '#grpc';

const CHANNEL_OPTIONS = {
  'grpc.enable_retries': 0,
  'grpc.service_config_disable_resolution': 1,
  // As `fetch` does.
  'grpc.enable_http_proxy': 0,
  // What a pop has taken must not be refused on its arrival.
  'grpc.max_receive_message_length': -1,
  // A shared connection would hand its wait after a failure on to a new channel.
  'grpc.use_local_subchannel_pool': 1,
};

/** Node's server takes 1,000 cancelled calls for an attack, and drops the connection with all its calls. */
const MAX_CANCELLED = 500;

/** One channel to a server, for as long as it is fit for new calls. */
export class Connection {
  readonly #client: Client;
  #open = 0;
  #cancelled = 0;
  #isRetired = false;

  constructor(
    private readonly library: Grpc,
    { protocol, host }: URL,
  ) {
    const { Client, credentials } = library.grpc;
    const security = protocol === 'grpcs:' ? credentials.createSsl() : credentials.createInsecure();
    this.#client = new Client(`dns:${host}`, security, CHANNEL_OPTIONS);
  }

  get isFit(): boolean {
    if (this.#isRetired || this.#open + this.#cancelled >= MAX_CANCELLED) return false;
    // In this state it refuses calls until its next attempt, although the server may be back.
    const state = this.#client.getChannel().getConnectivityState(false);
    return state !== this.library.grpc.connectivityState.TRANSIENT_FAILURE;
  }

  send(
    path: string,
    request: Uint8Array,
    token: string | undefined,
  ): ClientReadableStream<Uint8Array> {
    const { grpc, toBuffer } = this.library;
    const metadata = new grpc.Metadata();
    if (token !== undefined) metadata.set('authorization', `Bearer ${token}`);
    const call = this.#client.makeServerStreamRequest(
      path,
      toBuffer,
      (bytes): Uint8Array => bytes,
      request,
      metadata,
    );
    this.#open++;
    return call.on('status', ({ code }) => {
      this.#open--;
      if (code === grpc.status.CANCELLED) this.#cancelled++;
      if (this.#isRetired && this.#open === 0) this.#client.close();
    });
  }

  /** Closes it once the calls that are under way have ended. */
  retire(): void {
    if (!this.#isRetired && this.#open === 0) this.#client.close();
    this.#isRetired = true;
  }
}
