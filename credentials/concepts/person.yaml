- id: Party
  label: { en: Party, fr: Partie, es: Parte }
  definition: Whoever can be enrolled or paid.
  abstract: true
  properties: [name, identifiers]

- id: Person
  label: { en: Person, fr: Personne, es: Persona }
  definition: One human being in a registry.
  supertypes: [Party]
  properties:
    - given_name
    - family_name
    - preferred_name
    - date_of_birth
    - date_of_death
    - gender
    - sex
    - nationality
    - marital_status
    - education_level
    - phone_number
    - email_address
  external_equivalents:
    schema_org: { uri: "https://schema.org/Person", match: close }
    semic: { uri: "http://www.w3.org/ns/person#Person", match: exact }
