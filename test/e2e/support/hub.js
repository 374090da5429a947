// Microsoft's SignalR client, set up as Bitwarden's apps set it up.
import { HttpTransportType, HubConnectionBuilder, LogLevel } from "@microsoft/signalr";
import { MessagePackHubProtocol } from "@microsoft/signalr-protocol-msgpack";
import WebSocket from "ws";

/** Connects to a hub. `messages` fills with the calls of `target`. */
export async function listen(server, path, target) {
  class TrustingSocket extends WebSocket {
    constructor(url, protocols, options) {
      super(url, protocols, { ...options, ca: server.ca });
    }
  }
  const options = { skipNegotiation: true, transport: HttpTransportType.WebSockets, WebSocket: TrustingSocket };
  const connection = new HubConnectionBuilder()
    .withUrl(`${server.url}/notifications/${path}`, options)
    .withHubProtocol(new MessagePackHubProtocol())
    .configureLogging(LogLevel.None)
    .build();
  const messages = [];
  connection.on(target, (message) => {
    messages.push(message);
  });
  await connection.start();
  return { connection, messages };
}
