"""Every finding code, with what it means in a few words."""

from xlcoord.core.text import Text, literal

FINDINGS = {
    "Any device": {
        "bad-input": Text("An input of its own must be mended", "Hay que corregir un dato propio"),
        "depends-on-bad-input": Text(
            "An input it depends on must be mended", "Hay que corregir un dato del que depende"
        ),
        "may-be-incomplete": Text("A bad row may bear on it", "Una fila con problemas puede afectarle"),
        "assumed": Text("Something not typed was assumed", "Se supuso algo no escrito"),
        "unknown-column": Text(
            "A column looks misspelt and was not used", "Una columna parece mal escrita y no se usó"
        ),
        "existing-missing": Text("Settings in service are not typed", "Faltan los ajustes en servicio"),
        "out-of-range": Text("The relay cannot take the setting needed", "El relé no admite el ajuste necesario"),
        "insensitive": Text("The minimum fault is not seen", "No ve la falla mínima"),
        "curve-missing": Text("A check lacks the curve it needs", "Falta la curva que necesita una comprobación"),
        "fault-level-updated": Text("A newer fault level is used", "Se usa un nivel de falla más reciente"),
        "fault-level-missing": Text(
            "The list has no new fault level for it", "La lista no trae su nuevo nivel de falla"
        ),
    },
    "Bus differential": {
        "unstable": Text("A fault outside the bus can trip it", "Una falla externa puede dispararlo"),
        "replacement": Text("An SEL-587Z setting is offered instead", "Se ofrece en su lugar un ajuste de SEL-587Z"),
        "existing-out-of-range": Text("The relay has no such setting", "El relé no tiene ese ajuste"),
        "nonstandard-tap": Text("The tap in service is not a standard one", "La toma en servicio no es normalizada"),
        "can-be-more-sensitive": Text("A lower setting would be stable", "Un ajuste menor sería estable"),
        "current-setting-low": Text(
            "The current element or 87H is too low", "La unidad de corriente u 87H está muy baja"
        ),
        "high-set-out-of-range": Text("87H cannot reach the setting needed", "El 87H no alcanza el ajuste necesario"),
        "k-assumed": Text("The K factor is assumed", "Se supone el factor K"),
        "low-knee": Text("The CT knee is too low", "El codo del TC es muy bajo"),
        "knee-missing": Text("The CT knee is not typed", "Falta el codo del TC"),
        "ct-limit": Text("The CTs limit the setting", "Los TC limitan el ajuste"),
        "tapped-ct": Text("A tapped CT sees a high peak voltage", "Un TC con toma ve una tensión de pico alta"),
        "mixed-ratios": Text("The zone mixes CT ratios", "La zona mezcla relaciones de TC"),
        "varistor-needed": Text("The peak voltage needs a varistor", "La tensión de pico exige un varistor"),
        "relay-withstand": Text(
            "A bus fault exceeds the relay's withstand", "Una falla en barra supera el aguante del relé"
        ),
        "breaker-overduty": Text(
            "The fault exceeds the breakers' rating", "La falla supera la capacidad de los interruptores"
        ),
        "lead-mismatch": Text(
            "Lead resistance and length disagree", "La resistencia y la longitud del cable no concuerdan"
        ),
        "fault-data-missing": Text("One kind of fault is not typed", "Falta un tipo de falla"),
        "excitation-missing": Text(
            "Sensitivity needs the CT's excitation", "La sensibilidad necesita la excitación del TC"
        ),
        "ct-count-missing": Text("Sensitivity needs the number of CTs", "La sensibilidad necesita el número de TC"),
        "circuits-incomplete": Text("Not every circuit is listed", "No figuran todos los circuitos"),
        "legacy-difference": Text("The old tool's result differs", "El resultado de la herramienta anterior difiere"),
        "duplicate-zone": Text("The zone is listed twice", "La zona figura dos veces"),
    },
    "Overcurrent": {
        "margin": Text(
            "The margin over a device below is short", "El margen sobre un equipo aguas abajo es insuficiente"
        ),
        "no-selective-setting": Text("No setting keeps the margin", "Ningún ajuste mantiene el margen"),
        "instantaneous-overreach": Text(
            "The instantaneous sees beyond the next device", "El instantáneo ve más allá del equipo siguiente"
        ),
        "instantaneous-off": Text("No instantaneous element is proposed", "No se propone instantáneo"),
        "pickup-order": Text(
            "The backup picks up below its feeder", "El respaldo arranca por debajo de su alimentador"
        ),
        "load": Text("It trips on load", "Dispara con la carga"),
        "inrush": Text("It trips on inrush or a motor start", "Dispara con la energización o el arranque de un motor"),
        "damage": Text("Equipment is damaged before it trips", "El equipo protegido se daña antes del disparo"),
        "disc-travel": Text("Reclosing winds its disc too far", "El recierre avanza demasiado su disco"),
        "fuse-saving": Text("The fast curve does not save the fuse", "La curva rápida no salva el fusible"),
        "ct-saturation": Text(
            "The fault exceeds the CT's accuracy limit", "La falla supera el límite de precisión del TC"
        ),
        "ct-overloaded": Text("The load exceeds the CT's rating", "La carga supera la corriente nominal del TC"),
        "recloser-needed": Text("A recloser would see the minimum fault", "Un reconectador vería la falla mínima"),
        "searched": Text(
            "The search changed a tap, curve or instantaneous", "La búsqueda cambió una toma, curva o instantáneo"
        ),
        "sequence": Text("Who trips when, for the trial fault", "Quién dispara y cuándo, con la falla de prueba"),
        "sequence-missing": Text("A recloser's sequence is not typed", "Falta la secuencia de un reconectador"),
        "beyond-curve": Text("The fault is beyond the defined curve", "La falla queda fuera de la curva definida"),
        "generic-fuse": Text("A generic fuse band is used", "Se usa una banda genérica de fusible"),
        "unverified": Text("The model's constants are unverified", "Las constantes del modelo no están verificadas"),
        "range-unknown": Text("The model's ranges are not all known", "No se conocen todos los rangos del modelo"),
        "vector-group-missing": Text("Graded for three-phase faults alone", "Coordinado solo para fallas trifásicas"),
        "no-backup": Text("It does not pick up for the faults below it", "No arranca con las fallas aguas abajo"),
        "not-seen": Text(
            "It does not see ground faults beyond its transformer", "No ve fallas a tierra tras su transformador"
        ),
        "fault-order": Text("A fault below is larger than its own", "Una falla aguas abajo supera la propia"),
    },
    "Network": {
        "fault-from-network": Text("Fault currents come from the network", "Las corrientes de falla vienen de la red"),
        "fault-mismatch": Text("A typed fault disagrees with the network", "Una falla escrita no concuerda con la red"),
        "shared-bus": Text("Two substations take one network bus", "Dos subestaciones toman una misma barra de la red"),
        "stable-in-scenario": Text("It is stable in another scenario", "Es estable en otro escenario"),
        "contributions": Text("What feeds a fault at the bus", "Qué aporta a una falla en la barra"),
        "ungrounded": Text("No earthed neutral reaches the bus", "Ningún neutro a tierra alcanza la barra"),
        "zero-sequence-missing": Text("Zero-sequence data is missing", "Faltan datos de secuencia cero"),
        "rx-ratio": Text("R/X looks like X/R", "R/X parece ser X/R"),
    },
    "Distance": {
        "zone1-overreach": Text("Zone 1 passes the end of the line", "La zona 1 pasa del final de la línea"),
        "zone1-margin": Text("Zone 1 is above 90 % of the line", "La zona 1 supera el 90 % de la línea"),
        "zone2-underreach": Text("Zone 2 is under 120 % of the line", "La zona 2 no llega al 120 % de la línea"),
        "zone-overlap": Text(
            "A zone passes the next zone 1 or a transformer", "Una zona supera la zona 1 siguiente o un transformador"
        ),
        "zone-order": Text("The zones are out of order", "Las zonas están desordenadas"),
        "zone-limited": Text(
            "A limit holds a zone short of its aim", "Un límite deja una zona más corta de lo deseado"
        ),
        "load-encroachment": Text("A zone nears the load", "Una zona se acerca a la carga"),
        "load-above-rating": Text(
            "The load is above the CT's or conductor's limit", "La carga supera el límite del TC o del conductor"
        ),
        "weak-infeed": Text("The relay carries little of the fault", "El relé conduce poco de la falla"),
        "resistive-coverage": Text("A resistive fault is not covered", "No se cubre una falla resistiva"),
        "k0": Text("K0 in service differs from the line's", "El K0 en servicio difiere del de la línea"),
    },
}


def finding_title(code: str) -> Text:
    """The code itself if it is unknown, as one in another version's results may be."""
    return next((group[code] for group in FINDINGS.values() if code in group), literal(code))
