export interface TokenTables {
  claimsmith_tokens: { name: string };
}
