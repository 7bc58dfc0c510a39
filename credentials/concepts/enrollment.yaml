id: Enrollment
domain: sp
label: { en: Enrollment, fr: Inscription, es: Inscripción }
definition: One beneficiary's place in one programme.
properties:
  - identifiers
  - beneficiary
  - program_ref
  - enrollment_status
  - is_enrolled
  - enrollment_date
  - start_date
  - end_date
  - exit_date
  - exit_reason
