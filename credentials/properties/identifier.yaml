- id: identifiers
  label: { en: Identifiers, fr: Identifiants, es: Identificadores }
  definition: The numbers and codes under which something is on file.
  type: concept:Identifier
  cardinality: multiple

- id: identifier_type
  label: { en: Identifier type, fr: Type d'identifiant, es: Tipo de identificador }
  definition: What kind of number or code it is.
  type: string
  vocabulary: identifier-type

- id: identifier_value
  label: { en: Identifier value, fr: Valeur de l'identifiant, es: Valor del identificador }
  definition: The number or code itself, as text.
  type: string

- id: identifier_scheme_id
  label: { en: Scheme ID, fr: Identifiant du système, es: Identificador del sistema }
  definition: What identifies the numbering scheme.
  type: string

- id: identifier_scheme_name
  label: { en: Scheme name, fr: Nom du système, es: Nombre del sistema }
  definition: What people call the numbering scheme.
  type: string
