import { afterEach, expect, test, vi } from "vitest";
import { browserHost } from "../../api/browser-host.js";
import { fileOf } from "../../runtime/files.js";

afterEach(() => vi.unstubAllGlobals());

test("a page without Web Crypto hashes all the same", async () => {
  vi.stubGlobal("crypto", {});
  // The first example of FIPS 180-2.
  expect(await browserHost.hash(fileOf("abc", new TextEncoder().encode("abc")))).toBe(
    "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad",
  );
});
