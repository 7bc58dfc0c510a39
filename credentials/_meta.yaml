# The starter model. Its names, IRIs, codes and system tables are those of PublicSchema 0.3.0 (CC BY 4.0),
# so credentials mean the same under both. The wording is ours. See NOTICE.
name: Starter
base_uri: https://publicschema.org/
terms_uri: "urn:claimsmith:terms:" # for terms that PublicSchema does not have, such as age_over_18
version: 0.1.0
maturity: draft
languages: [en, fr, es]
license: CC-BY-4.0
