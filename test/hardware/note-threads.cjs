// Preloaded into a command: at each signature in the module, notes which thread asked for it.
const { appendFileSync } = require("node:fs");
const { threadId } = require("node:worker_threads");
const { prototype } = require("pkcs11js").PKCS11;

const startSigning = prototype.C_SignInit;
prototype.C_SignInit = function (...args) {
  appendFileSync("threads.log", `${threadId}\n`);
  return startSigning.apply(this, args);
};
