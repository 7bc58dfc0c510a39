# Codes and system tables: PublicSchema 0.3.0 (CC BY 4.0). See NOTICE.
id: enrollment-exit-reason
domain: sp
label: { en: Exit reason, fr: Motif de sortie, es: Motivo de salida }
definition: Why someone stopped taking part in a programme.
values:
  - { code: voluntary_withdrawal, label: { en: Left by choice, fr: Départ volontaire, es: Baja voluntaria } }
  - { code: non_compliance, label: { en: Conditions not met, fr: Conditions non remplies, es: Condiciones incumplidas } }
  - { code: ineligibility, label: { en: No longer eligible, fr: Droit perdu, es: Pérdida del derecho } }
  - { code: death, label: { en: Death, fr: Décès, es: Fallecimiento } }
  - { code: program_end, label: { en: Programme ended, fr: Programme terminé, es: Programa terminado } }
  - { code: relocation, label: { en: Moved away, fr: Déménagement, es: Mudanza } }
  - { code: duplicate, label: { en: Duplicate record, fr: Dossier en double, es: Expediente duplicado } }
  - { code: administrative, label: { en: Administrative decision, fr: Décision administrative, es: Decisión administrativa } }
