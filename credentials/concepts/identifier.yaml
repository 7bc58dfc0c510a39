id: Identifier
label: { en: Identifier, fr: Identifiant, es: Identificador }
definition: A number or code, with the scheme that gave it out.
properties: [identifier_type, identifier_value, identifier_scheme_id, identifier_scheme_name]
