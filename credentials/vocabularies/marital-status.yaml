# Codes and system tables: PublicSchema 0.3.0 (CC BY 4.0). The "example" system is made up. See NOTICE.
id: marital-status
label: { en: Marital status, fr: Situation matrimoniale, es: Estado civil }
definition: Whether a person is or was in a marriage or a like union.
values:
  - { code: never_married, label: { en: Never married, fr: Célibataire, es: Soltero o soltera } }
  - { code: married, label: { en: Married, fr: Marié ou mariée, es: Casado o casada } }
  - { code: widowed, label: { en: Widowed, fr: Veuf ou veuve, es: Viudo o viuda } }
  - { code: divorced, label: { en: Divorced, fr: Divorcé ou divorcée, es: Divorciado o divorciada } }
  - { code: legally_separated, label: { en: Legally separated, fr: Séparation de corps, es: Separación legal } }
  - { code: consensual_union, label: { en: Consensual union, fr: Union libre, es: Unión de hecho } }
system_mappings:
  openspp:
    values:
      - { code: S, label: Never Married, maps_to: never_married }
      - { code: M, label: Married, maps_to: married }
      - { code: W, label: Widowed, maps_to: widowed }
      - { code: D, label: Divorced, maps_to: divorced }
      - { code: L, label: Separated, maps_to: legally_separated }
      - { code: C, label: Consensual Union, maps_to: consensual_union }
  dci:
    values:
      - { code: S, label: Never Married, maps_to: never_married }
      - { code: M, label: Married, maps_to: married }
      - { code: W, label: Widow, maps_to: widowed }
      - { code: D, label: Divorced, maps_to: divorced }
      - { code: L, label: Legally Separated, maps_to: legally_separated }
      - { code: A, label: Annulled, maps_to: null }
      - { code: U, label: Unmarried, maps_to: null }
    unmapped_canonical: [consensual_union]
  dhis2:
    values:
      - { code: Single or widow, maps_to: null }
      - { code: Married (conjugal cohabitation), maps_to: married }
    unmapped_canonical: [never_married, widowed, divorced, legally_separated, consensual_union]
  fhir_r4:
    values:
      - { code: S, label: Never Married, maps_to: never_married }
      - { code: M, label: Married, maps_to: married }
      - { code: W, label: Widowed, maps_to: widowed }
      - { code: D, label: Divorced, maps_to: divorced }
      - { code: L, label: Legally Separated, maps_to: legally_separated }
      - { code: A, label: Annulled, maps_to: null }
      - { code: I, label: Interlocutory, maps_to: null }
      - { code: P, label: Polygamous, maps_to: married }
      - { code: T, label: Domestic partner, maps_to: null }
      - { code: U, label: unmarried, maps_to: null }
      - { code: UNK, label: unknown, maps_to: null }
    unmapped_canonical: [consensual_union]
  example:
    values:
      - { code: SNGL, maps_to: never_married }
      - { code: MARR, maps_to: married }
      - { code: WIDW, maps_to: widowed }
      - { code: DIVC, maps_to: divorced }
      - { code: SEPR, maps_to: legally_separated }
      - { code: UNIO, maps_to: consensual_union }
