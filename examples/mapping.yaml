# How registry.csv, an export of made-up people in openIMIS codes, becomes EnrollmentCredentials.
system: openimis
key: chf_id
date_format: DD/MM/YYYY
where: "validity_to == null"
fields:
  given_name: other_names
  family_name: last_name
  date_of_birth: dob
  gender: gender
  enrollment.enrollment_status: status
  enrollment.enrollment_date: enrolled_on
  enrollment.program_ref: { value: "https://example.gov/programs/cash" }
