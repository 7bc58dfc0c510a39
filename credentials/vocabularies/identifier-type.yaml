# Codes and system tables: PublicSchema 0.3.0 (CC BY 4.0). See NOTICE.
id: identifier-type
label: { en: Identifier type, fr: Type d'identifiant, es: Tipo de identificador }
definition: Kinds of number or code that identify a person, place or transaction.
values:
  - { code: national_id_number, label: { en: National ID number, fr: Numéro national d'identité, es: Número nacional de identidad } }
  - { code: social_security_number, label: { en: Social security number, fr: Numéro de sécurité sociale, es: Número de seguridad social } }
  - { code: tax_id_number, label: { en: Tax number, fr: Numéro fiscal, es: Número fiscal } }
  - { code: program_id_number, label: { en: Programme number, fr: Numéro dans le programme, es: Número en el programa } }
  - { code: household_id_number, label: { en: Household number, fr: Numéro de ménage, es: Número de hogar } }
  - { code: passport_number, label: { en: Passport number, fr: Numéro de passeport, es: Número de pasaporte } }
  - { code: drivers_license_number, label: { en: Driving licence number, fr: Numéro de permis de conduire, es: Número de permiso de conducir } }
  - { code: voter_id_number, label: { en: Voter number, fr: Numéro d'électeur, es: Número de elector } }
  - { code: birth_registration_number, label: { en: Birth record number, fr: Numéro d'acte de naissance, es: Número de acta de nacimiento } }
  - { code: marriage_registration_number, label: { en: Marriage record number, fr: Numéro d'acte de mariage, es: Número de acta de matrimonio } }
  - { code: death_registration_number, label: { en: Death record number, fr: Numéro d'acte de décès, es: Número de acta de defunción } }
  - { code: country_code, label: { en: Country code, fr: Code de pays, es: Código de país } }
  - { code: subdivision_code, label: { en: Subdivision code, fr: Code de subdivision, es: Código de subdivisión } }
  - { code: postal_code, label: { en: Postal code, fr: Code postal, es: Código postal } }
  - { code: p_code, label: { en: P-code, fr: P-code, es: P-code } }
  - { code: fips_code, label: { en: FIPS code, fr: Code FIPS, es: Código FIPS } }
  - { code: hasc_code, label: { en: HASC code, fr: Code HASC, es: Código HASC } }
  - { code: un_locode, label: { en: UN/LOCODE, fr: UN/LOCODE, es: UN/LOCODE } }
  - { code: transaction_reference, label: { en: Transaction reference, fr: Référence de transaction, es: Referencia de transacción } }
  - { code: other, label: { en: Other, fr: Autre, es: Otro } }
system_mappings:
  openspp:
    values:
      - { code: national_id, label: National ID, maps_to: national_id_number }
      - { code: passport, label: Passport, maps_to: passport_number }
      - { code: tax_id, label: Tax ID, maps_to: tax_id_number }
      - { code: birth_certificate, label: Birth Certificate, maps_to: birth_registration_number }
    unmapped_canonical:
      - social_security_number
      - program_id_number
      - household_id_number
      - drivers_license_number
      - voter_id_number
      - marriage_registration_number
      - death_registration_number
      - country_code
      - subdivision_code
      - postal_code
      - p_code
      - fips_code
      - hasc_code
      - un_locode
      - transaction_reference
      - other
  openimis:
    values:
      - { code: "N", label: National ID, maps_to: national_id_number }
      - { code: P, label: Passport, maps_to: passport_number }
      - { code: V, label: Voter ID, maps_to: voter_id_number }
      - { code: D, label: Driver's License, maps_to: drivers_license_number }
    unmapped_canonical:
      - social_security_number
      - tax_id_number
      - program_id_number
      - household_id_number
      - birth_registration_number
      - marriage_registration_number
      - death_registration_number
      - country_code
      - subdivision_code
      - postal_code
      - p_code
      - fips_code
      - hasc_code
      - un_locode
      - transaction_reference
      - other
  fhir_r4:
    values:
      - { code: PPN, label: Passport Number, maps_to: passport_number }
      - { code: DL, label: Driver's License Number, maps_to: drivers_license_number }
      - { code: TAX, label: Tax ID Number, maps_to: tax_id_number }
      - { code: SB, label: Social Beneficiary Identifier, maps_to: program_id_number }
      - { code: BRN, label: Breed Registry Number, maps_to: null }
      - { code: MR, label: Medical Record Number, maps_to: null }
      - { code: MCN, label: Microchip Number, maps_to: null }
      - { code: EN, label: Employer Number, maps_to: null }
      - { code: NIIP, label: National Insurance Payor Identifier, maps_to: null }
      - { code: PRN, label: Provider Number, maps_to: null }
      - { code: MD, label: Medical License Number, maps_to: null }
      - { code: DR, label: Donor Registration Number, maps_to: null }
      - { code: ACSN, label: Accession ID, maps_to: null }
      - { code: UDI, label: Universal Device Identifier, maps_to: null }
      - { code: SNO, label: Serial Number, maps_to: null }
      - { code: PLAC, label: Placer Identifier, maps_to: null }
      - { code: FILL, label: Filler Identifier, maps_to: null }
      - { code: JHN, label: Jurisdictional Health Number, maps_to: null }
    unmapped_canonical:
      - national_id_number
      - social_security_number
      - household_id_number
      - voter_id_number
      - birth_registration_number
      - marriage_registration_number
      - death_registration_number
      - country_code
      - subdivision_code
      - postal_code
      - p_code
      - fips_code
      - hasc_code
      - un_locode
      - transaction_reference
      - other
  dci:
    values:
      - { code: UIN, label: Unique Identification Number, maps_to: national_id_number }
      - { code: BRN, label: Birth Registration Number, maps_to: birth_registration_number }
      - { code: MRN, label: Marriage Registration Number, maps_to: marriage_registration_number }
      - { code: DRN, label: Death Registration Number, maps_to: death_registration_number }
    unmapped_canonical:
      - social_security_number
      - tax_id_number
      - program_id_number
      - household_id_number
      - passport_number
      - drivers_license_number
      - voter_id_number
      - country_code
      - subdivision_code
      - postal_code
      - p_code
      - fips_code
      - hasc_code
      - un_locode
      - transaction_reference
      - other
