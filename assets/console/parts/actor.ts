/** An actor is a kind, and after a colon who of that kind. */
export function splitActor(actor: string): { kind: string; name: string } {
  const [kind = "", ...rest] = actor.split(":");
  return { kind, name: rest.join(":") };
}
