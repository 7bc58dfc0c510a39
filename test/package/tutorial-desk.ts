/** The tutorial's printer, web host and phone. Chromium finds the host's name on loopback, and no other name at all. */
import { createPrivateKey } from "node:crypto";
import { once } from "node:events";
import { cpSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import * as http from "node:http";
import * as https from "node:https";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { getMimeType } from "hono/utils/mime";
import { launchBrowser } from "../support/browser.ts";
import { certificate } from "../support/certificates.ts";
import { folderWith } from "../support/files.ts";

const PHONE = { viewport: { width: 360, height: 740 }, locale: "en-GB" };
const oneLine = (text) => text.replace(/\s+/g, " ").trim();
const verdictOn = async (page) => oneLine(await page.locator("#verdict:visible").innerText());

const filesOf =
  (folder) =>
  ({ url }, response) => {
    const file = join(folder, url.replace(/\/$/, "/index.html"));
    if (!existsSync(file)) return response.writeHead(404).end();
    const type = getMimeType(file) ?? "application/octet-stream";
    return response.writeHead(200, { "content-type": type }).end(readFileSync(file));
  };

async function portOf(server) {
  await once(server.listen(0, "127.0.0.1"), "listening");
  return server.address().port;
}

export async function openDesk(project, hostName) {
  const uploaded = folderWith();
  const { pem, jwk } = await certificate(hostName, { hosts: [hostName] });
  const key = createPrivateKey({ key: jwk, format: "jwk" }).export({ type: "pkcs8", format: "pem" });
  const host = https.createServer({ key, cert: pem }, filesOf(uploaded));
  const ownComputer = http.createServer(filesOf(join(project, "public")));
  // A JPEG file is a Motion JPEG film of one frame.
  const film = join(folderWith(), "camera.mjpeg");
  const browser = await launchBrowser([
    `--host-resolver-rules=MAP ${hostName} 127.0.0.1:${await portOf(host)}, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1`,
    "--ignore-certificate-errors",
    "--use-fake-ui-for-media-stream",
    "--use-fake-device-for-media-stream",
    `--use-file-for-fake-video-capture=${film}`,
  ]);
  const phone = await browser.newPage(PHONE);
  phone.setDefaultTimeout(120_000);

  return {
    phone,
    /** Opens the printed pages, and holds the foot of the first in front of the camera. */
    async print(file) {
      const page = await browser.newPage({ viewport: { width: 900, height: 1200 } });
      await page.goto(pathToFileURL(join(project, file)).href);
      const certificates = page.locator("article");
      const { x, y, width } = await certificates.first().locator("footer svg").boundingBox();
      const clip = { x: x + width / 2 - 200, y: y + width / 2 - 160, width: 400, height: 320 };
      writeFileSync(film, await page.screenshot({ type: "jpeg", clip }));
      return { certificates, texts: (await certificates.allInnerTexts()).map(oneLine) };
    },
    upload: () => cpSync(join(project, "public"), uploaded, { recursive: true }),
    async scan() {
      await phone.locator("#update:enabled").waitFor();
      await phone.getByRole("button", { name: "Scan a code" }).click();
      return verdictOn(phone);
    },
    async checkWithNoHost() {
      const page = await browser.newPage();
      await page.goto(`http://127.0.0.1:${await portOf(ownComputer)}/checker/`);
      await page.locator("#update:enabled").waitFor();
      await page
        .locator("#photo")
        .setInputFiles({ name: "code.jpg", mimeType: "image/jpeg", buffer: readFileSync(film) });
      return verdictOn(page).finally(() => page.close());
    },
    async close() {
      await browser.close();
      for (const server of [host, ownComputer]) server.close().closeAllConnections();
    },
  };
}
