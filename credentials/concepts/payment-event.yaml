id: PaymentEvent
label: { en: Payment, fr: Paiement, es: Pago }
definition: One transfer of money to a recipient, made or attempted.
properties:
  - identifiers
  - recipient
  - enrollment_ref
  - payment_amount
  - payment_currency
  - payment_date
  - payment_status
  - delivery_channel
  - failure_reason
  - is_reconciled
