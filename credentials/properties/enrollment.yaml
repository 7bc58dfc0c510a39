- id: beneficiary
  label: { en: Beneficiary, fr: Bénéficiaire, es: Beneficiario }
  definition: Who takes part in the programme.
  type: concept:Party
  domain_override: null

- id: program_ref
  label: { en: Programme, fr: Programme, es: Programa }
  definition: The IRI of the programme.
  type: uri
  sensitivity: sensitive

- id: enrollment_status
  label: { en: Enrollment status, fr: État de l'inscription, es: Estado de la inscripción }
  definition: The stage that the enrollment is at.
  type: string
  vocabulary: sp/enrollment-status
  domain_override: null

- id: is_enrolled
  label: { en: Enrolled, fr: Inscrit, es: Inscrito }
  definition: Whether the beneficiary takes part at present.
  type: boolean

- id: enrollment_date
  label: { en: Enrollment date, fr: Date d'inscription, es: Fecha de inscripción }
  definition: The day the beneficiary was signed up.
  type: date
  domain_override: null

- id: start_date
  label: { en: Start date, fr: Date de début, es: Fecha de inicio }
  definition: The first day in force.
  type: date
  schema_org_equivalent: schema:startDate
  domain_override: null

- id: end_date
  label: { en: End date, fr: Date de fin, es: Fecha de fin }
  definition: The last day in force.
  type: date
  schema_org_equivalent: schema:endDate
  domain_override: null

- id: exit_date
  label: { en: Exit date, fr: Date de sortie, es: Fecha de salida }
  definition: The day the beneficiary left.
  type: date
  domain_override: null

- id: exit_reason
  label: { en: Exit reason, fr: Motif de sortie, es: Motivo de salida }
  definition: Why the beneficiary left.
  type: string
  vocabulary: sp/enrollment-exit-reason
  domain_override: null
