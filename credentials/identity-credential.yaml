id: IdentityCredential
label: { en: Identity credential, fr: Attestation d'identité, es: Credencial de identidad }
definition:
  en: Says who a person is.
  fr: Indique qui est une personne.
  es: Indica quién es una persona.
subject_concept: Person
valid_for: P1Y
claims:
  given_name: selective
  family_name: selective
  name: selective
  date_of_birth: selective
  age: { type: integer, expression: "@years(@today - date_of_birth)", hide: true }
  age_over_18:
    type: boolean
    expression: "age >= 18"
    label: { en: Aged 18 or over, fr: 18 ans ou plus, es: 18 años o más }
    definition: Whether the person had turned 18 on the day of issue.
  gender: selective
  sex: selective
  nationality: selective
  marital_status: selective
  education_level: selective
  phone_number: selective
  identifiers: selective
