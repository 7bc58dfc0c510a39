- id: recipient
  label: { en: Recipient, fr: Destinataire, es: Destinatario }
  definition: Who is paid.
  type: concept:Party

- id: enrollment_ref
  label: { en: Enrollment reference, fr: Référence de l'inscription, es: Referencia de la inscripción }
  definition: The IRI of the enrollment that the payment is for.
  type: uri

- id: payment_amount
  label: { en: Amount, fr: Montant, es: Importe }
  definition: The sum, in the payment currency.
  type: decimal

- id: payment_currency
  label: { en: Currency, fr: Monnaie, es: Moneda }
  definition: The currency of the amount.
  type: string
  vocabulary: currency

- id: payment_date
  label: { en: Payment date, fr: Date du paiement, es: Fecha del pago }
  definition: The day of the payment.
  type: date

- id: payment_status
  label: { en: Payment status, fr: État du paiement, es: Estado del pago }
  definition: How far the payment has come.
  type: string
  vocabulary: payment-status

- id: delivery_channel
  label: { en: Delivery channel, fr: Mode de versement, es: Medio de pago }
  definition: How the money is handed over.
  type: string
  vocabulary: delivery-channel

- id: failure_reason
  label: { en: Failure reason, fr: Motif de l'échec, es: Motivo del fallo }
  definition: Why the money did not arrive.
  type: string

- id: is_reconciled
  label: { en: Reconciled, fr: Rapproché, es: Conciliado }
  definition: Whether the books of payer and provider agree on it.
  type: boolean
