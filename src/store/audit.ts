export interface AuditTables {
  claimsmith_audit: { actor: string };
}
