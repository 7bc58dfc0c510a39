# Codes and system tables: PublicSchema 0.3.0 (CC BY 4.0). The "example" system is made up. See NOTICE.
id: payment-status
label: { en: Payment status, fr: État du paiement, es: Estado del pago }
definition: How far a payment has come.
values:
  - { code: pending, label: { en: Pending, fr: En attente, es: Pendiente } }
  - { code: processing, label: { en: Processing, fr: En cours, es: En curso } }
  - { code: partial, label: { en: Partly paid, fr: Payé en partie, es: Pagado en parte } }
  - { code: paid, label: { en: Paid, fr: Payé, es: Pagado } }
  - { code: failed, label: { en: Failed, fr: Échoué, es: Fallido } }
  - { code: returned, label: { en: Returned, fr: Retourné, es: Devuelto } }
  - { code: rejected, label: { en: Rejected, fr: Rejeté, es: Rechazado } }
  - { code: cancelled, label: { en: Cancelled, fr: Annulé, es: Anulado } }
system_mappings:
  openspp:
    values:
      - { code: issued, label: Issued, maps_to: pending }
      - { code: sent, label: Sent, maps_to: processing }
      - { code: reconciled, label: Reconciled, maps_to: paid }
      - { code: paid, label: Paid, maps_to: paid }
      - { code: failed, label: Failed, maps_to: failed }
      - { code: notpaid, label: Not Paid, maps_to: pending }
    unmapped_canonical: [partial, returned, cancelled, rejected]
  fhir_r4:
    values:
      - { code: paid, label: Paid, maps_to: paid }
      - { code: cleared, label: Cleared, maps_to: paid }
    unmapped_canonical:
      - partial
      - pending
      - failed
      - returned
      - cancelled
      - processing
      - rejected
  opencrvs:
    values:
      - { code: COMPLETED, label: Completed, maps_to: paid }
      - { code: ERROR, label: Error, maps_to: failed }
      - { code: PARTIAL, label: Partial, maps_to: partial }
    unmapped_canonical: [pending, returned, cancelled, processing, rejected]
  openimis:
    values:
      - { code: CREATED, label: Created, maps_to: pending }
      - { code: ACCEPTED, label: Accepted, maps_to: processing }
      - { code: APPROVE_FOR_PAYMENT, label: Approve For Payment, maps_to: processing }
      - { code: REJECTED, label: Rejected, maps_to: rejected }
      - { code: DUPLICATE, label: Duplicate, maps_to: cancelled }
      - { code: PENDING_DELETION, label: Pending Deletion, maps_to: cancelled }
      - { code: RECONCILED, label: Reconciled, maps_to: paid }
    unmapped_canonical: [partial, failed, returned]
  govstack_payments:
    values:
      - { code: ongoing, label: Ongoing, maps_to: processing }
      - { code: completed, label: Completed, maps_to: paid }
      - { code: failed, label: Failed, maps_to: failed }
    unmapped_canonical: [partial, pending, returned, rejected, cancelled]
  example:
    values:
      - { code: PEND, maps_to: pending }
      - { code: PROC, maps_to: processing }
      - { code: PART, maps_to: partial }
      - { code: PAID, maps_to: paid }
      - { code: FAIL, maps_to: failed }
      - { code: RTRN, maps_to: returned }
      - { code: RJCT, maps_to: rejected }
      - { code: CANC, maps_to: cancelled }
