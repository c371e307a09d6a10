// Lets a test drive @bacnet-js/client. Usage: node client.js ADDRESS PORT BROADCAST_ADDRESS
// Each input line is JSON, [method, ...arguments]. Each output line is JSON too, [kind, content], where the
// kind is "result", "error", "datagram" for each one received, or the name of one of the client's events.
"use strict";

const Client = require("@bacnet-js/client").default;
const readline = require("readline");

const CONFIRMED_COV_NOTIFICATION = 1;
const EVENTS = ["listening", "iAm", "iHave", "covNotify", "covNotifyUnconfirmed", "registerForeignDevice"];

/** @type {(kind: string, content: unknown) => void} */
const tell = (kind, content) => console.log(JSON.stringify([kind, content === undefined ? null : content]));

const [address, port, broadcastAddress] = process.argv.slice(2);
const client = new Client({interface: address, port: Number(port), broadcastAddress, apduTimeout: 60000});

// The library has no call for Who-Has, and cannot act as a router.
/** @type {(to: string, hex: string) => void} */
client.sendDatagram = (to, hex) => client._transport.send(Buffer.from(hex, "hex"), hex.length / 2, to);
client._transport.prependListener("message",
  (/** @type {{toString(encoding: string): string}} */ bytes) => tell("datagram", bytes.toString("hex")));

for (const event of EVENTS) client.on(event, (/** @type {unknown} */ content) => tell(event, content));
client.on("covNotify", (/** @type {{header: {sender: object}, invokeId: number}} */ request) =>
  client.simpleAckResponse(request.header.sender, CONFIRMED_COV_NOTIFICATION, request.invokeId));

readline.createInterface({input: process.stdin})
  .on("close", () => process.exit(0))
  .on("line", async (/** @type {string} */ line) => {
    const [method, ...parameters] = JSON.parse(line);
    try {
      tell("result", await client[method](...parameters));
    } catch (error) {
      tell("error", String(error));
    }
  });
