// The folder in which a run's parts and logs gather. Its name comes from the run's inputs, so the same command finds
// it again and no other does. The newest driver of a run holds the folder, and an older one steps back when it sees that.

import { createHash, randomBytes } from "node:crypto";
import * as fs from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import type { RunIdentity } from "../../runtime/shards.js";
import { isFields, type Fields, readJson } from "../locks/stored.js";
import { CommandError, explained, STATUS, wrongCall } from "../status.js";

const FORMAT = 1;
const PREFIX = ".duress-run-";
const STATE = "driver.json";
const OURS = /^(\d+\.part|\d+_\d+\.log|\.duress-[\da-f]{12}\.tmp|\.gitignore|driver\.json)$/;

const digest = (value: unknown): string =>
  createHash("sha256").update(JSON.stringify(value)).digest("hex").slice(0, 16);

function keyOf({ manifest, scenarios, plan }: RunIdentity, count: number): string {
  const { version, seed, paths, parameters, files } = manifest;
  const sorted = [parameters, files].map((record) => Object.entries(record).toSorted());
  return digest([version, seed, paths, sorted, scenarios, plan, count]);
}

/** Finds out before the data are loaded. */
export function checkWorkPlace(place: string): void {
  try {
    if (!fs.statSync(place, { throwIfNoEntry: false })?.isDirectory())
      throw wrongCall(`cannot make a work folder in ${place}: there is no such folder`);
    fs.accessSync(place, fs.constants.W_OK);
  } catch (failure) {
    throw explained(failure, STATUS.wrongCall, `cannot make a work folder in ${place} (--work names another place)`);
  }
}

export class WorkFolder {
  /** From the working folder, for messages. */
  readonly shown: string;
  readonly path: string;
  readonly jobName: string;
  private readonly token = randomBytes(6).toString("hex");

  constructor(place: string, identity: RunIdentity, count: number) {
    const name = PREFIX + keyOf(identity, count);
    this.shown = join(place, name);
    this.path = join(fs.realpathSync(place), name);
    this.jobName = `duress-${digest(this.path)}`;
  }

  part = (shard: number): string => join(this.path, `${shard}.part`);
  log = (job: string, shard: number): string => join(this.path, `${job}_${shard}.log`);

  /** Listing the folder also makes NFS forget that a file was absent. */
  names(): string[] {
    try {
      return fs.readdirSync(this.path);
    } catch {
      return [];
    }
  }

  /** The state names the driver and nothing else, so a damaged one is no loss. */
  private async state(): Promise<Fields | undefined> {
    const path = join(this.path, STATE);
    if (!fs.existsSync(path)) return undefined;
    const state = await readJson(path).catch(() => undefined);
    return isFields(state) ? state : {};
  }

  /** Makes the folder or takes it over, and tells whether it was there. */
  async claim(): Promise<boolean> {
    const { format = FORMAT } = (await this.state()) ?? {};
    if (format !== FORMAT)
      throw new CommandError(
        STATUS.error,
        `${join(this.shown, STATE)} has format ${JSON.stringify(format)}, and this Duress reads format ${FORMAT}`,
        "finish the run with the Duress that started it, or remove the folder",
      );
    try {
      const isNew = fs.mkdirSync(this.path, { recursive: true }) !== undefined;
      const temporary = join(this.path, `.duress-${this.token}.tmp`);
      const state = { format: FORMAT, driver: this.token, host: hostname(), pid: process.pid };
      fs.writeFileSync(join(this.path, ".gitignore"), "*\n");
      fs.writeFileSync(temporary, `${JSON.stringify(state)}\n`);
      fs.renameSync(temporary, join(this.path, STATE));
      return !isNew;
    } catch (failure) {
      throw explained(failure, STATUS.error, `cannot write in ${this.shown}`);
    }
  }

  async isTakenOver(): Promise<boolean> {
    return ((await this.state())?.driver ?? this.token) !== this.token;
  }

  /** Why this driver no longer holds the folder, if it does not. */
  async whyNotHeld(): Promise<string | undefined> {
    const state = await this.state();
    if (!state) return `${this.shown} was removed, by hand or by another Duress that finished this run`;
    if (state.driver === undefined || state.driver === this.token) return undefined;
    return `another Duress (process ${state.pid} on ${state.host}) has taken over this run`;
  }

  discardPart(shard: number): void {
    fs.rmSync(this.part(shard), { force: true });
  }

  /** Removes our own files, and the folder if that empties it. Tells whether it is gone. */
  remove(): boolean {
    try {
      // The state goes first, so a driver that has only just taken over does not go on with half a folder.
      for (const name of [STATE, ...this.names().filter((one) => OURS.test(one))])
        fs.rmSync(join(this.path, name), { force: true });
      fs.rmdirSync(this.path);
      return true;
    } catch {
      return !fs.existsSync(this.path);
    }
  }
}
