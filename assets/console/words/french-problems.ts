import type { ProblemWords } from "./english-problems.ts";

export const PROBLEMS_IN_FRENCH: ProblemWords = {
  page: {
    noAnswer: "La réponse du service n’est pas arrivée. Vérifiez la connexion.",
    mayBeDone:
      "La réponse du service n’est pas arrivée, mais le travail est peut-être fait. Regardez sous «\u00a0À remettre\u00a0» avant de recommencer.",
    fileChanged: "Le fichier est illisible ou a changé. Choisissez-le de nouveau.",
    fileTooLarge: "Le fichier est trop gros pour la console. Découpez-le en plusieurs fichiers.",
  },
  calls: {
    internal_error: "Le service n’a pas pu le faire. Son journal en indique la cause à votre administrateur.",
    unauthorized: "Le service n’accepte pas ce jeton.",
    forbidden: "Votre rôle ne le permet pas.",
    rate_limited: "Il y a eu trop de demandes. Attendez une minute et recommencez.",
    not_found: "Cet élément n’existe plus. Quelqu’un l’a peut-être retiré.",
    invalid_argument: "Le service ne peut pas le faire avec ces données.",
    limit_exceeded: "C’est plus que la console ne peut traiter en une fois.",
    invalid_source:
      "Le fichier ne se lit pas comme un tableau de ces dossiers. Vérifiez sa feuille, son encodage et ses en-têtes.",
    invalid_mapping: "La correspondance contient une erreur, ou ne convient pas aux colonnes du fichier.",
    invalid_record: "Le dossier a un problème et ne peut pas recevoir d’attestation.",
    unknown_key: "Aucun dossier n’a été trouvé sous cet identifiant.",
    already_revoked: "Ses attestations sont révoquées, et c’est définitif. Délivrez-en une nouvelle.",
    record_stopped:
      "Un agent a suspendu ou révoqué ce dossier, qui ne reçoit donc pas de nouvelle attestation.",
    stale_check:
      "Rien n’a été modifié, car ce que vous avez vu n’est plus à jour. Affichez-le d’abord de nouveau.",
    already_issued:
      "Cette opération a déjà été lancée. Son résultat se trouve sous «\u00a0À remettre\u00a0».",
    registry_unavailable: "Le registre est illisible pour le moment. Prévenez votre administrateur.",
    sync_running: "Une autre mise à jour ou délivrance est en cours. Recommencez quand elle sera terminée.",
    too_many_withdrawals:
      "Plus d’un dixième des attestations seraient révoquées sans être remplacées. Le registre est peut-être incomplet.",
    too_much_change:
      "Il y aurait plus de révocations que le projet n’en permet en une fois. Les identifiants sont peut-être décalés.",
    lost_claims:
      "Une information des attestations précédentes manque dans toutes les lignes. Une colonne a peut-être disparu.",
    partial_source:
      "Le fichier du registre ne contient qu’une partie des dossiers, et les autres seraient révoqués.",
    other_scopes: "Des attestations d’une autre partie du registre seraient révoquées.",
    does_not_fit: "Le contenu ne tient pas sur ce support. Essayez un certificat.",
  },
  rows: {
    invalid_value: "Cette valeur n’est pas admise ici.",
    malformed_row: "La ligne a trop ou trop peu de cellules, ou un guillemet non fermé.",
    not_a_record: "Cette ligne ressemble à un total ou à un pied de page, et non à un dossier.",
    no_claims: "La ligne ne contient rien à mettre dans une attestation.",
    missing_key: "La ligne n’a pas d’identifiant de dossier.",
    repeated_key: "Une autre ligne a le même identifiant de dossier.",
    unusable_cell: "La cellule contient une erreur ou un texte abîmé. Saisissez-la de nouveau.",
    not_text: "Le tableur a converti ce texte en autre chose. Saisissez-le de nouveau comme texte.",
    invalid_boolean: "Il faut ici oui ou non.",
    no_value_mark: "Cela semble vouloir dire «\u00a0sans valeur\u00a0», mais sera signé tel quel.",
    value_omitted: "Cette valeur est illisible et sera omise.",
    invalid_date: "Cette date n’existe pas, ou n’est pas écrite comme les autres.",
    ambiguous_date: "Cette date se lit de plusieurs façons. Indiquez si le jour ou le mois vient en premier.",
    suspect_date:
      "Le tableur a peut-être inversé le jour et le mois. Saisissez la date sous la forme année-mois-jour.",
    invalid_number: "Ce n’est pas un nombre du type attendu.",
    ambiguous_number: "Ce nombre se lit de deux façons. Indiquez le séparateur décimal.",
    ruined_number:
      "Des chiffres de ce nombre sont perdus ou le seraient. Exportez de nouveau la colonne comme texte.",
    ambiguous_list: "On ne sait pas comment cette liste est découpée.",
    unknown_code: "Ce code est inconnu. Corrigez-le, ou indiquez ce qu’il signifie.",
    no_equivalent: "Ce code n’a pas de sens unique dans le modèle.",
    missing_property: "Cette information est obligatoire, et elle manque.",
    missing_recommended: "Cette information est recommandée, et elle manque.",
    invalid_format: "Ce n’est pas écrit sous la forme attendue.",
    out_of_range: "Cette valeur est trop petite, trop grande, trop courte ou trop longue.",
    rule_broken: "Cela enfreint une règle du modèle.",
    formula_failed: "Une valeur n’a pas pu être calculée à partir de cette ligne.",
    repeated_value: "Une autre ligne a la même valeur, qui doit être unique.",
    no_match: "Cela renvoie à un élément introuvable.",
    several_matches: "Cela correspond à plusieurs lignes, alors qu’une seule est attendue.",
    invalid_holder_key: "La clé du titulaire n’est pas valide.",
    limit_exceeded: "Le dossier est trop volumineux pour ce type d’attestation.",
    record_stopped: "Un agent a suspendu ou révoqué ce dossier.",
  },
  credentials: {
    invalid_claim: "Elle ne respecte pas les règles de son type.",
    malformed_token: "Ce n’est pas une attestation, ou elle est abîmée.",
    invalid_signature: "La signature ne correspond pas. L’attestation a été modifiée, ou elle est fausse.",
    untrusted_issuer: "Elle ne vient pas d’un émetteur reconnu par ce service.",
    unknown_type: "Ce type d’attestation n’est pas accepté ici.",
    expired: "Elle a expiré.",
    not_yet_valid: "Elle n’est pas encore valide.",
    revoked: "L’émetteur l’a révoquée.",
    suspended: "L’émetteur l’a suspendue.",
    status_unavailable:
      "L’émetteur est injoignable pour la confirmer. Cela ne veut pas dire qu’elle est fausse. Réessayez plus tard.",
    unsupported_check: "Ce service ne peut pas la vérifier. Cela ne veut pas dire qu’elle est fausse.",
    key_binding_required:
      "Elle est liée à un portefeuille, et une copie ne prouve rien. Utilisez «\u00a0Demander\u00a0».",
    invalid_key_binding:
      "La preuve qu’elle appartient à la personne manque, est fausse ou est trop ancienne.",
    wallet_error: "La personne a refusé, ou le portefeuille n’a pas pu répondre.",
    missing_claim: "Le portefeuille n’a pas transmis tout ce qui était demandé.",
    earlier_model: "Elle a été délivrée selon une version antérieure de son type.",
  },
  otherWarning: "Ce point fait l’objet d’une remarque.",
};
