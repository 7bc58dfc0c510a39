/** Credo as a wallet, with its keys and records in memory. */
import {
  Agent,
  DependencyManager,
  InjectionSymbols,
  Kms,
  RecordNotFoundError,
  X509Module,
} from "@credo-ts/core";
import {
  agentDependencies,
  NodeInMemoryKeyManagementStorage,
  NodeKeyManagementService,
} from "@credo-ts/node";
import { OpenId4VcModule } from "@credo-ts/openid4vc";

const realFetch = globalThis.fetch;

/** Credo looks a credential's type up at its `vct`, and the test is to reach nothing but its own service. */
function loopbackFetch(input, init) {
  const { hostname } = new URL(input.url ?? input);
  return ["127.0.0.1", "localhost"].includes(hostname)
    ? realFetch(input, init)
    : Promise.resolve(new Response(null, { status: 404 }));
}
globalThis.fetch = loopbackFetch;

function matches(tags, query) {
  return Object.entries(query).every(([name, wanted]) => {
    if (name === "$or") return wanted.some((option) => matches(tags, option));
    if (name === "$and") return wanted.every((part) => matches(tags, part));
    return wanted === undefined || [wanted].flat().every((value) => [tags[name]].flat().includes(value));
  });
}

function memoryStorage() {
  const records = new Map();
  const save = async (_context, record) => void records.set(record.id, record);
  const getAll = async (_context, { type }) => [...records.values()].filter((record) => record.type === type);
  return {
    save,
    getAll,
    update: save,
    delete: async (_context, { id }) => void records.delete(id),
    deleteById: async (_context, _kind, id) => void records.delete(id),
    findByQuery: async (context, kind, query) =>
      (await getAll(context, kind)).filter((record) => matches(record.getTags(), query)),
    async getById(_context, { type }, id) {
      if (records.has(id)) return records.get(id);
      throw new RecordNotFoundError("No such record.", { recordType: type });
    },
  };
}

export async function startAgent(trustedCertificates) {
  const dependencies = new DependencyManager();
  dependencies.registerInstance(InjectionSymbols.StorageService, memoryStorage());
  const agent = new Agent(
    {
      config: { allowInsecureHttpUrls: true, autoUpdateStorageOnStartup: true },
      dependencies: { ...agentDependencies, fetch: loopbackFetch },
      modules: {
        kms: new Kms.KeyManagementModule({
          backends: [new NodeKeyManagementService(new NodeInMemoryKeyManagementStorage())],
        }),
        x509: new X509Module({ trustedCertificates }),
        openid4vc: new OpenId4VcModule(),
      },
    },
    dependencies,
  );
  await agent.initialize();
  return agent;
}

export async function newPublicKey(agent) {
  const { publicJwk } = await agent.kms.createKey({ type: { kty: "EC", crv: "P-256" } });
  return Kms.PublicJwk.fromPublicJwk(publicJwk);
}

/** Redeems an offer, checks and stores what comes, and gives the record. */
export async function receive(agent, link, { txCode, copies = 1 } = {}) {
  const { holder } = agent.openid4vc;
  const resolvedCredentialOffer = await holder.resolveCredentialOffer(link);
  const token = await holder.requestToken({ resolvedCredentialOffer, txCode });
  const { credentials } = await holder.requestCredentials({
    resolvedCredentialOffer,
    ...token,
    credentialBindingResolver: async () => ({
      method: "jwk",
      keys: await Promise.all(Array.from({ length: copies }, () => newPublicKey(agent))),
    }),
  });
  const [{ record }] = credentials;
  await agent.sdJwtVc.store({ record });
  return record;
}

/** Answers a request with whatever Credo picks for it, and gives the HTTP status. */
export async function answer(agent, link) {
  const { holder } = agent.openid4vc;
  const { authorizationRequestPayload, dcql } = await holder.resolveOpenId4VpAuthorizationRequest(link);
  const credentials = holder.selectCredentialsForDcqlRequest(dcql.queryResult);
  const { serverResponse } = await holder.acceptOpenId4VpAuthorizationRequest({
    authorizationRequestPayload,
    dcql: { credentials },
  });
  return serverResponse.status;
}
