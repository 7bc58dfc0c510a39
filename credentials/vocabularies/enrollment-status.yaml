# Codes and system tables: PublicSchema 0.3.0 (CC BY 4.0). The "example" system is made up. See NOTICE.
id: enrollment-status
domain: sp
label: { en: Enrollment status, fr: État de l'inscription, es: Estado de la inscripción }
definition: The stages of taking part in a programme.
values:
  - { code: pending_verification, label: { en: Pending verification, fr: À vérifier, es: Por verificar } }
  - { code: waitlisted, label: { en: Waitlisted, fr: Sur liste d'attente, es: En lista de espera } }
  - { code: active, label: { en: Active, fr: Actif, es: Activo } }
  - { code: suspended, label: { en: Suspended, fr: Suspendu, es: Suspendido } }
  - { code: closed, label: { en: Closed, fr: Clos, es: Cerrado } }
  - { code: graduated, label: { en: Graduated, fr: Parcours achevé, es: Egresado } }
system_mappings:
  openspp:
    values:
      - { code: draft, label: Draft, maps_to: pending_verification }
      - { code: enrolled, label: Enrolled, maps_to: active }
      - { code: paused, label: Paused, maps_to: suspended }
      - { code: exited, label: Exited, maps_to: closed }
    unmapped_canonical: [waitlisted, graduated]
  dhis2:
    values:
      - { code: ACTIVE, label: Active, maps_to: active }
      - { code: COMPLETED, label: Completed, maps_to: closed }
      - { code: CANCELLED, label: Cancelled, maps_to: closed }
    unmapped_canonical: [pending_verification, waitlisted, suspended, graduated]
  openimis:
    values:
      - { code: POTENTIAL, label: Potential, maps_to: pending_verification }
      - { code: ACTIVE, label: Active, maps_to: active }
      - { code: GRADUATED, label: Graduated, maps_to: graduated }
      - { code: SUSPENDED, label: Suspended, maps_to: suspended }
    unmapped_canonical: [waitlisted, closed]
  dci:
    values:
      - { code: "1", label: Active, maps_to: active }
      - { code: "2", label: Deceased, maps_to: closed }
      - { code: "3", label: Graduated, maps_to: graduated }
      - { code: "4", label: Suspended, maps_to: suspended }
    unmapped_canonical: [pending_verification, waitlisted]
  example:
    values:
      - { code: PEND, maps_to: pending_verification }
      - { code: WAIT, maps_to: waitlisted }
      - { code: ACTV, maps_to: active }
      - { code: SUSP, maps_to: suspended }
      - { code: CLSD, maps_to: closed }
      - { code: GRAD, maps_to: graduated }
