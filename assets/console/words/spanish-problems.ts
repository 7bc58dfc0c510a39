import type { ProblemWords } from "./english-problems.ts";

export const PROBLEMS_IN_SPANISH: ProblemWords = {
  page: {
    noAnswer: "La respuesta del servicio no llegó. Compruebe la conexión.",
    mayBeDone:
      "La respuesta del servicio no llegó, pero puede que el trabajo esté hecho. Mire en «Por entregar» antes de intentarlo de nuevo.",
    fileChanged: "El archivo no se puede leer o ha cambiado. Elíjalo de nuevo.",
    fileTooLarge: "El archivo es demasiado grande para la consola. Divídalo en varios.",
  },
  calls: {
    internal_error:
      "El servicio no pudo hacerlo. Su administrador puede ver la causa en el diario del servicio.",
    unauthorized: "El servicio no acepta este token.",
    forbidden: "Su función no lo permite.",
    rate_limited: "Ha habido demasiadas solicitudes. Espere un minuto e inténtelo de nuevo.",
    not_found: "Ya no existe. Puede que otra persona lo haya retirado.",
    invalid_argument: "El servicio no puede hacerlo con estos datos.",
    limit_exceeded: "Es más de lo que la consola puede tratar de una vez.",
    invalid_source:
      "El archivo no se puede leer como una tabla de estos expedientes. Revise la hoja, la codificación y los encabezados.",
    invalid_mapping: "La correspondencia tiene un error o no se ajusta a las columnas del archivo.",
    invalid_record: "El expediente tiene un problema y no puede recibir una credencial.",
    unknown_key: "No se encontró ningún expediente con este identificador.",
    already_revoked: "Sus credenciales están revocadas, y eso es definitivo. Emita una nueva.",
    record_stopped: "El personal suspendió o revocó este expediente, así que no recibe una credencial nueva.",
    stale_check: "No se cambió nada, porque lo que usted vio ya no está al día. Revíselo de nuevo primero.",
    already_issued: "Esta operación ya se inició. Busque el resultado en «Por entregar».",
    registry_unavailable: "El registro no se puede leer en este momento. Avise a su administrador.",
    sync_running: "Hay otra actualización o emisión en curso. Inténtelo de nuevo cuando termine.",
    too_many_withdrawals:
      "Se revocaría sin reemplazo más de una décima parte de las credenciales. Puede que el registro esté incompleto.",
    too_much_change:
      "Se revocarían más credenciales de las que el proyecto permite de una vez. Puede que los identificadores estén desplazados.",
    lost_claims:
      "Un dato de las credenciales anteriores falta en todas las filas. Puede que se haya perdido una columna.",
    partial_source:
      "El archivo del registro solo contiene parte de los expedientes, y los demás se revocarían.",
    other_scopes: "Se revocarían credenciales de otra parte del registro.",
    does_not_fit: "El contenido no cabe en este formato. Pruebe con un certificado.",
  },
  rows: {
    invalid_value: "Este valor no se admite aquí.",
    malformed_row: "A la fila le sobran o le faltan celdas, o tiene unas comillas sin cerrar.",
    not_a_record: "Esta fila parece un total o un pie de página, y no un expediente.",
    no_claims: "La fila no contiene nada que poner en una credencial.",
    missing_key: "La fila no tiene identificador de expediente.",
    repeated_key: "Otra fila tiene el mismo identificador de expediente.",
    unusable_cell: "La celda contiene un error o un texto dañado. Escríbala de nuevo.",
    not_text: "La hoja de cálculo convirtió este texto en otra cosa. Escríbalo de nuevo como texto.",
    invalid_boolean: "Aquí debe decir sí o no.",
    no_value_mark: "Parece querer decir «sin valor», pero se firmará tal como está.",
    value_omitted: "Este valor no se puede leer y se omitirá.",
    invalid_date: "Esta fecha no existe o no está escrita como las demás.",
    ambiguous_date: "Esta fecha se puede leer de varias formas. Indique si va primero el día o el mes.",
    suspect_date:
      "Puede que la hoja de cálculo haya invertido el día y el mes. Escriba la fecha como año-mes-día.",
    invalid_number: "No es un número del tipo que se necesita.",
    ambiguous_number: "Este número se puede leer de dos formas. Indique el separador decimal.",
    ruined_number:
      "Se han perdido o se perderían cifras de este número. Exporte de nuevo la columna como texto.",
    ambiguous_list: "No está claro cómo se divide esta lista.",
    unknown_code: "Este código no se conoce. Corríjalo o indique qué significa.",
    no_equivalent: "Este código no tiene un significado único en el modelo.",
    missing_property: "Este dato es obligatorio y falta.",
    missing_recommended: "Este dato es recomendable y falta.",
    invalid_format: "No está escrito de la forma que se necesita.",
    out_of_range: "Este valor es demasiado pequeño, grande, corto o largo.",
    rule_broken: "Esto incumple una regla del modelo.",
    formula_failed: "No se pudo calcular un valor a partir de esta fila.",
    repeated_value: "Otra fila tiene el mismo valor, que debe ser único.",
    no_match: "Esto remite a algo que no se encontró.",
    several_matches: "Esto coincide con varias filas, y se espera una sola.",
    invalid_holder_key: "La clave del titular no es válida.",
    limit_exceeded: "El expediente es demasiado grande para este tipo de credencial.",
    record_stopped: "El personal suspendió o revocó este expediente.",
  },
  credentials: {
    invalid_claim: "No cumple las reglas de su tipo.",
    malformed_token: "No es una credencial, o está dañada.",
    invalid_signature: "La firma no coincide. La credencial fue alterada o es falsa.",
    untrusted_issuer: "No procede de un emisor reconocido por este servicio.",
    unknown_type: "Este tipo de credencial no se acepta aquí.",
    expired: "Ha vencido.",
    not_yet_valid: "Todavía no es válida.",
    revoked: "El emisor la ha revocado.",
    suspended: "El emisor la ha suspendido.",
    status_unavailable:
      "No se puede contactar con el emisor para confirmarla. Eso no significa que sea falsa. Inténtelo más tarde.",
    unsupported_check: "Este servicio no puede verificarla. Eso no significa que sea falsa.",
    key_binding_required: "Está vinculada a una cartera, y una copia no prueba nada. Use «Solicitar».",
    invalid_key_binding:
      "La prueba de que pertenece a la persona falta, es incorrecta o es demasiado antigua.",
    wallet_error: "La persona no aceptó, o la cartera no pudo responder.",
    missing_claim: "La cartera no compartió todo lo que se pidió.",
    earlier_model: "Se emitió según una versión anterior de su tipo.",
  },
  otherWarning: "Hay una observación sobre esto.",
};
