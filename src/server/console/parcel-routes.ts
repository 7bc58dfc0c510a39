/** The calls about what waits to be handed out. A parcel holds personal data, so only a registrar sees one. */
import { z } from "@hono/zod-openapi";
import { listParcels, removeParcel } from "../../issuer/parcels.ts";
import type { Api } from "../api/api.ts";
import type { Core } from "../core.ts";
import { actingFor } from "./acting.ts";
import { parcelFile, printParcel } from "./printing.ts";
import * as schemas from "./schemas/parcels.ts";

export function addParcelRoutes(api: Api, core: Core): void {
  api.get(
    {
      path: "/api/console/parcels",
      operationId: "listParcels",
      summary: "List what the console has made and still keeps.",
      roles: ["registrar"],
      answer: schemas.parcelsAnswer,
    },
    async () => ({ parcels: await listParcels(core.ledger) }),
  );
  api.post(
    {
      path: "/api/console/parcels/file",
      operationId: "readParcel",
      summary: "Give a parcel's credentials or offers.",
      roles: ["registrar"],
      body: schemas.linesRequest,
      answer: schemas.linesAnswer,
    },
    async ({ id }, call) => ({ jsonl: await parcelFile(actingFor(core, call), id) }),
  );
  api.post(
    {
      path: "/api/console/parcels/print",
      operationId: "printParcel",
      summary: "Lay out a parcel's cards or letters as HTML.",
      roles: ["registrar"],
      body: schemas.printRequest,
      answer: schemas.printAnswer,
    },
    (body, call) => printParcel(actingFor(core, call), body),
  );
  api.post(
    {
      path: "/api/console/parcels/remove",
      operationId: "removeParcel",
      summary: "Erase a parcel from the store. Its credentials stay valid.",
      roles: ["registrar"],
      body: schemas.removeRequest,
      answer: z.object({}),
    },
    ({ id, count }, { caller }) => removeParcel(core.ledger, id, count, caller.actor).then(() => ({})),
  );
}
