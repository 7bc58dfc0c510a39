- id: given_name
  label: { en: Given name, fr: Prénom, es: Nombre }
  definition: The personal name or names, apart from the family name.
  type: string
  schema_org_equivalent: schema:givenName

- id: family_name
  label: { en: Family name, fr: Nom de famille, es: Apellido }
  definition: The surname or surnames.
  type: string
  schema_org_equivalent: schema:familyName

- id: name
  label: { en: Full name, fr: Nom complet, es: Nombre completo }
  definition: The whole name, written as one text.
  type: string
  schema_org_equivalent: schema:name

- id: preferred_name
  label: { en: Preferred name, fr: Nom d'usage, es: Nombre preferido }
  definition: What the person likes to be called.
  type: string
  schema_org_equivalent: schema:alternateName

- id: date_of_birth
  label: { en: Date of birth, fr: Date de naissance, es: Fecha de nacimiento }
  definition: The calendar day of birth.
  type: date
  schema_org_equivalent: schema:birthDate

- id: date_of_death
  label: { en: Date of death, fr: Date de décès, es: Fecha de defunción }
  definition: The calendar day of death.
  type: date
  schema_org_equivalent: schema:deathDate

- id: gender
  label: { en: Gender, fr: Genre, es: Género }
  definition: The gender that the registry holds.
  type: string
  vocabulary: gender-type

- id: sex
  label: { en: Sex, fr: Sexe, es: Sexo }
  definition: The sex that the registry holds.
  type: string
  vocabulary: sex

- id: nationality
  label: { en: Nationality, fr: Nationalité, es: Nacionalidad }
  definition: The country of citizenship.
  type: string
  vocabulary: country

- id: marital_status
  label: { en: Marital status, fr: Situation matrimoniale, es: Estado civil }
  definition: Whether the person is or was married.
  type: string
  vocabulary: marital-status
  sensitivity: sensitive

- id: education_level
  label: { en: Education level, fr: Niveau d'études, es: Nivel de estudios }
  definition: How far the person went in school.
  type: string
  vocabulary: education-level
  sensitivity: sensitive

- id: phone_number
  label: { en: Phone number, fr: Numéro de téléphone, es: Número de teléfono }
  definition: A number that reaches the person.
  type: string
  schema_org_equivalent: schema:telephone

- id: email_address
  label: { en: Email address, fr: Adresse électronique, es: Correo electrónico }
  definition: An email address that reaches the person.
  type: string
  schema_org_equivalent: schema:email
