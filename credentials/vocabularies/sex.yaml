# Codes and system tables: PublicSchema 0.3.0 (CC BY 4.0). The "example" system is made up. See NOTICE.
id: sex
label: { en: Sex, fr: Sexe, es: Sexo }
definition: Sex, in the four categories of ISO/IEC 5218.
standard: { name: "ISO/IEC 5218:2022" }
values:
  - { code: not_known, standard_code: "0", label: { en: Not known, fr: Inconnu, es: Desconocido } }
  - { code: male, standard_code: "1", label: { en: Male, fr: Masculin, es: Masculino } }
  - { code: female, standard_code: "2", label: { en: Female, fr: Féminin, es: Femenino } }
  - { code: not_applicable, standard_code: "9", label: { en: Not applicable, fr: Sans objet, es: No aplica } }
system_mappings:
  openspp:
    values:
      - { code: "0", label: Not known, maps_to: not_known }
      - { code: "1", label: Male, maps_to: male }
      - { code: "2", label: Female, maps_to: female }
      - { code: "9", label: Not applicable, maps_to: not_applicable }
  dci:
    values:
      - { code: male, label: Male, maps_to: male }
      - { code: female, label: Female, maps_to: female }
      - { code: other, label: Others, maps_to: null }
      - { code: unknown, label: Unknown, maps_to: not_known }
  opencrvs:
    values:
      - { code: male, label: Male, maps_to: male }
      - { code: female, label: Female, maps_to: female }
      - { code: other, label: Other, maps_to: null }
      - { code: unknown, label: Unknown, maps_to: not_known }
  fhir_r4:
    values:
      - { code: male, label: Male, maps_to: male }
      - { code: female, label: Female, maps_to: female }
      - { code: other, label: Other, maps_to: null }
      - { code: unknown, label: Unknown, maps_to: not_known }
  semic:
    values:
      - { code: MALE, label: Male, maps_to: male }
      - { code: FEMALE, label: Female, maps_to: female }
      - { code: NKN, label: Not known, maps_to: not_known }
      - { code: NAP, label: Not applicable, maps_to: not_applicable }
      - { code: NST, label: Not stated, maps_to: null }
  example:
    values:
      - { code: U, maps_to: not_known }
      - { code: M, maps_to: male }
      - { code: F, maps_to: female }
      - { code: NA, maps_to: not_applicable }
