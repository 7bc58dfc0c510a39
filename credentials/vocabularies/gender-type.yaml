# Codes and system tables: PublicSchema 0.3.0 (CC BY 4.0). The "example" system is made up. See NOTICE.
id: gender-type
label: { en: Gender, fr: Genre, es: Género }
definition: Gender as an administration records it.
values:
  - { code: male, label: { en: Male, fr: Masculin, es: Masculino } }
  - { code: female, label: { en: Female, fr: Féminin, es: Femenino } }
  - { code: other, label: { en: Other, fr: Autre, es: Otro } }
  - { code: not_stated, label: { en: Not stated, fr: Non précisé, es: Sin indicar } }
system_mappings:
  openimis:
    values:
      - { code: M, label: Male, maps_to: male }
      - { code: F, label: Female, maps_to: female }
      - { code: O, label: Other, maps_to: other }
    unmapped_canonical: [not_stated]
  openspp:
    values:
      - { code: "1", label: Male, maps_to: male }
      - { code: "2", label: Female, maps_to: female }
      - { code: "9", label: Not applicable, maps_to: null }
      - { code: "0", label: Not known, maps_to: not_stated }
  dhis2:
    values:
      - { code: Male, maps_to: male }
      - { code: Female, maps_to: female }
    unmapped_canonical: [other, not_stated]
  fhir_r4:
    values:
      - { code: male, label: Male, maps_to: male }
      - { code: female, label: Female, maps_to: female }
      - { code: other, label: Other, maps_to: other }
      - { code: unknown, label: Unknown, maps_to: not_stated }
  opencrvs:
    values:
      - { code: male, label: Male, maps_to: male }
      - { code: female, label: Female, maps_to: female }
      - { code: other, label: Other, maps_to: other }
      - { code: unknown, label: Unknown, maps_to: not_stated }
  dci:
    values:
      - { code: "0", label: Not stated, maps_to: not_stated }
      - { code: "1", label: Male, maps_to: male }
      - { code: "2", label: Female, maps_to: female }
    unmapped_canonical: [other]
  example:
    values:
      - { code: M, maps_to: male }
      - { code: F, maps_to: female }
      - { code: O, maps_to: other }
      - { code: NS, maps_to: not_stated }
