# Codes and system tables: PublicSchema 0.3.0 (CC BY 4.0). The "example" system is made up. See NOTICE.
id: delivery-channel
label: { en: Delivery channel, fr: Mode de versement, es: Medio de pago }
definition: The ways that money reaches a recipient.
values:
  - { code: bank_transfer, label: { en: Bank transfer, fr: Virement bancaire, es: Transferencia bancaria } }
  - { code: mobile_money, label: { en: Mobile money, fr: Argent mobile, es: Dinero móvil } }
  - { code: cash, label: { en: Cash, fr: Espèces, es: Efectivo } }
  - { code: agent_network, label: { en: Agent network, fr: Réseau d'agents, es: Red de agentes } }
  - { code: prepaid_card, label: { en: Prepaid card, fr: Carte prépayée, es: Tarjeta de prepago } }
  - { code: service_point, label: { en: Service point, fr: Guichet, es: Ventanilla } }
  - { code: other, label: { en: Other, fr: Autre, es: Otro } }
system_mappings:
  openimis:
    values:
      - { code: B, label: Bank Transfer, maps_to: bank_transfer }
      - { code: C, label: Cash, maps_to: cash }
      - { code: M, label: Mobile, maps_to: mobile_money }
      - { code: F, label: Funding, maps_to: null }
    unmapped_canonical: [agent_network, prepaid_card, service_point]
  govstack_payments:
    values:
      - { code: "00", label: Bank Account, maps_to: bank_transfer }
      - { code: "01", label: Mobile Money, maps_to: mobile_money }
      - { code: "02", label: Voucher, maps_to: null }
      - { code: "03", label: Digital Wallet, maps_to: null }
      - { code: "04", label: Proxy, maps_to: null }
    unmapped_canonical: [cash, agent_network, prepaid_card, service_point, other]
  example:
    values:
      - { code: BANK, maps_to: bank_transfer }
      - { code: MOBL, maps_to: mobile_money }
      - { code: CASH, maps_to: cash }
      - { code: AGNT, maps_to: agent_network }
      - { code: CARD, maps_to: prepaid_card }
      - { code: SRVP, maps_to: service_point }
      - { code: OTHR, maps_to: other }
