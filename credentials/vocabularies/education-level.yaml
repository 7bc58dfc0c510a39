# Codes and system tables: PublicSchema 0.3.0 (CC BY 4.0). The "example" system is made up. See NOTICE.
id: education-level
label: { en: Education level, fr: Niveau d'études, es: Nivel de estudios }
definition: Stages of schooling, numbered as in ISCED 2011.
standard: { name: ISCED 2011 }
same_standard_systems: [openspp]
values:
  - { code: none, label: { en: No schooling, fr: Sans scolarité, es: Sin estudios } }
  - { code: early_childhood, standard_code: "0", label: { en: Early childhood, fr: Préscolaire, es: Preescolar } }
  - { code: primary, standard_code: "1", label: { en: Primary, fr: Primaire, es: Primaria } }
  - { code: lower_secondary, standard_code: "2", label: { en: Lower secondary, fr: "Secondaire, premier cycle", es: "Secundaria, primer ciclo" } }
  - { code: upper_secondary, standard_code: "3", label: { en: Upper secondary, fr: "Secondaire, second cycle", es: "Secundaria, segundo ciclo" } }
  - { code: post_secondary_non_tertiary, standard_code: "4", label: { en: "Post-secondary, not tertiary", fr: "Postsecondaire, hors supérieur", es: "Postsecundaria, no superior" } }
  - { code: short_cycle_tertiary, standard_code: "5", label: { en: Short tertiary course, fr: Supérieur court, es: Superior de ciclo corto } }
  - { code: bachelor, standard_code: "6", label: { en: Bachelor, fr: Licence, es: Grado } }
  - { code: master, standard_code: "7", label: { en: Master, fr: Master, es: Maestría } }
  - { code: doctoral, standard_code: "8", label: { en: Doctorate, fr: Doctorat, es: Doctorado } }
system_mappings:
  openspp:
    values:
      - { code: "0", label: Early childhood education, maps_to: early_childhood }
      - { code: "1", label: Primary education, maps_to: primary }
      - { code: "2", label: Lower secondary education, maps_to: lower_secondary }
      - { code: "3", label: Upper secondary education, maps_to: upper_secondary }
      - { code: "4", label: Post-secondary non-tertiary education, maps_to: post_secondary_non_tertiary }
      - { code: "5", label: Short-cycle tertiary education, maps_to: short_cycle_tertiary }
      - { code: "6", label: Bachelor's or equivalent level, maps_to: bachelor }
      - { code: "7", label: Master's or equivalent level, maps_to: master }
      - { code: "8", label: Doctoral or equivalent level, maps_to: doctoral }
      - { code: "9", label: Not elsewhere classified, maps_to: null }
  openimis:
    values:
      - { code: "1", label: Nursery, maps_to: early_childhood }
      - { code: "2", label: Primary School, maps_to: primary }
      - { code: "3", label: Secondary School, maps_to: upper_secondary }
      - { code: "4", label: University, maps_to: bachelor }
      - { code: "5", label: Postgraduate, maps_to: master }
      - { code: "6", label: PHD, maps_to: doctoral }
      - { code: "7", label: Other, maps_to: null }
    unmapped_canonical: [lower_secondary, post_secondary_non_tertiary, short_cycle_tertiary]
  dci:
    values:
      - { code: "0", label: Early childhood education, maps_to: early_childhood }
      - { code: "1", label: Primary education, maps_to: primary }
      - { code: "2", label: Lower secondary education, maps_to: lower_secondary }
      - { code: "3", label: Upper secondary education, maps_to: upper_secondary }
      - { code: "4", label: Post-secondary non-tertiary education, maps_to: post_secondary_non_tertiary }
      - { code: "5", label: Short-cycle tertiary education, maps_to: short_cycle_tertiary }
      - { code: "6", label: Bachelor's or equivalent, maps_to: bachelor }
      - { code: "7", label: Master's or equivalent, maps_to: master }
      - { code: "8", label: Doctorate or equivalent, maps_to: doctoral }
  dhs:
    values:
      - { code: "0", label: No education, maps_to: none }
      - { code: "1", label: Primary, maps_to: primary }
      - { code: "2", label: Secondary, maps_to: upper_secondary }
      - { code: "3", label: Higher, maps_to: bachelor }
      - { code: "8", label: Don't know, maps_to: null }
      - { code: "9", label: Missing, maps_to: null }
    unmapped_canonical:
      - lower_secondary
      - post_secondary_non_tertiary
      - short_cycle_tertiary
      - master
      - doctoral
      - early_childhood
  mics:
    values:
      - { code: "0", label: None or ECE, maps_to: none }
      - { code: "1", label: Primary, maps_to: primary }
      - { code: "2", label: Lower secondary, maps_to: lower_secondary }
      - { code: "3", label: Upper secondary, maps_to: upper_secondary }
      - { code: "4", label: Higher, maps_to: bachelor }
      - { code: "9", label: Missing/DK, maps_to: null }
    unmapped_canonical: [early_childhood, post_secondary_non_tertiary, short_cycle_tertiary, master, doctoral]
  example:
    values:
      - { code: NONE, maps_to: none }
      - { code: PRE, maps_to: early_childhood }
      - { code: PRIM, maps_to: primary }
      - { code: LSEC, maps_to: lower_secondary }
      - { code: USEC, maps_to: upper_secondary }
      - { code: PSEC, maps_to: post_secondary_non_tertiary }
      - { code: TERT, maps_to: short_cycle_tertiary }
      - { code: BACH, maps_to: bachelor }
      - { code: MAST, maps_to: master }
      - { code: DOCT, maps_to: doctoral }
