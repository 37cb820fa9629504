// Who may ask. The Host stops a site that has pointed its own name at this machine, the Origin stops other pages, and
// the token stops other users of the machine. It is no cookie, since a browser would send that to every other port.

import { randomBytes, timingSafeEqual } from "node:crypto";
import type { IncomingMessage } from "node:http";
import { hashOf } from "./disk.js";
import { Refusal } from "./refusal.js";

export const LOOPBACK = "127.0.0.1";

const secret = (): string => randomBytes(24).toString("base64url");

const bears = ({ headers }: IncomingMessage, token: string): boolean =>
  timingSafeEqual(Buffer.from(hashOf(headers.authorization ?? "")), Buffer.from(hashOf(`Bearer ${token}`)));

export function requireOwnOrigin({ headers: { host, origin }, socket }: IncomingMessage): void {
  const own = [LOOPBACK, "localhost"].map((name) => new URL(`http://${name}:${socket.localPort}`).host);
  if (!host || !own.includes(host)) throw new Refusal(403, `This server answers only as ${own.join(" or ")}.`);
  if (origin !== undefined && origin !== `http://${host}`)
    throw new Refusal(403, "This server answers only its own page.");
}

export class Access {
  readonly token = secret();
  /** Buys the token once. It is for the browser's command line, which other users can see. */
  readonly ticket = secret();
  private ticketUsed = false;

  require(request: IncomingMessage): void {
    if (!bears(request, this.token))
      throw new Refusal(401, "This page has no key to the folder. Open the address that `duress edit` printed.");
  }

  /** The token, for one who has it or the ticket. */
  admit(request: IncomingMessage): string {
    if (!this.ticketUsed && bears(request, this.ticket)) this.ticketUsed = true;
    else this.require(request);
    return this.token;
  }
}
