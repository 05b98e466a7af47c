//! How units are written.

/// What joins the parts of a symbol that has several.
const JOINERS: [char; 4] = [' ', '/', '·', '*'];

/// An SI prefix's symbol and power of ten.
pub(super) fn prefix(name: &str) -> Option<(&'static str, i32)> {
    Some(match name {
        "EXA" => ("E", 18),
        "PETA" => ("P", 15),
        "TERA" => ("T", 12),
        "GIGA" => ("G", 9),
        "MEGA" => ("M", 6),
        "KILO" => ("k", 3),
        "HECTO" => ("h", 2),
        "DECA" => ("da", 1),
        "DECI" => ("d", -1),
        "CENTI" => ("c", -2),
        "MILLI" => ("m", -3),
        "MICRO" => ("µ", -6),
        "NANO" => ("n", -9),
        "PICO" => ("p", -12),
        "FEMTO" => ("f", -15),
        "ATTO" => ("a", -18),
        _ => return None,
    })
}

/// The symbol of an `IfcSIUnitName`.
pub(super) fn si(name: &str) -> Option<&'static str> {
    Some(match name {
        "AMPERE" => "A",
        "BECQUEREL" => "Bq",
        "CANDELA" => "cd",
        "COULOMB" => "C",
        "CUBIC_METRE" => "m³",
        "DEGREE_CELSIUS" => "°C",
        "FARAD" => "F",
        "GRAM" => "g",
        "GRAY" => "Gy",
        "HENRY" => "H",
        "HERTZ" => "Hz",
        "JOULE" => "J",
        "KELVIN" => "K",
        "LUMEN" => "lm",
        "LUX" => "lx",
        "METRE" => "m",
        "MOLE" => "mol",
        "NEWTON" => "N",
        "OHM" => "Ω",
        "PASCAL" => "Pa",
        "RADIAN" => "rad",
        "SECOND" => "s",
        "SIEMENS" => "S",
        "SIEVERT" => "Sv",
        "SQUARE_METRE" => "m²",
        "STERADIAN" => "sr",
        "TESLA" => "T",
        "VOLT" => "V",
        "WATT" => "W",
        "WEBER" => "Wb",
        _ => return None,
    })
}

/// The symbol for the name of a conversion-based unit, or the name itself.
pub(super) fn customary(name: &str) -> String {
    let words = name.to_lowercase().replace('_', " ");
    let (base, exponent) = match words.split_once(' ') {
        Some(("square", base)) => (base, 2),
        Some(("cubic", base)) => (base, 3),
        _ => (words.as_str(), 1),
    };

    let symbol = match base {
        "inch" | "inches" => "in",
        "foot" | "feet" => "ft",
        "yard" => "yd",
        "mile" => "mi",
        "degree" | "degrees" => "°",
        "litre" | "liter" => "l",
        "ounce" => "oz",
        "pound" => "lb",
        "pound-force" | "pound force" => "lbf",
        "tonne" => "t",
        "minute" => "min",
        "hour" => "h",
        "day" => "d",
        "fahrenheit" | "degree fahrenheit" => "°F",
        _ => return name.to_owned(),
    };
    raised(symbol, exponent)
}

/// A product of powers, such as `W/(m²·K)`.
pub(super) fn product(factors: &[(String, i64)]) -> String {
    // A file lists the factors in any order, and one unit must have one symbol.
    let mut factors: Vec<_> = factors.iter().collect();
    factors.sort_by_key(|(symbol, _)| (rank(symbol), symbol));

    let is_product = factors.len() > 1;
    let (mut above, mut below) = (Vec::new(), Vec::new());
    for (symbol, exponent) in factors {
        let mut power = raised(symbol, exponent.unsigned_abs());
        // `W/l/s` would be read as `W/(l·s)`.
        if exponent.unsigned_abs() == 1 && symbol.contains('/') && (is_product || *exponent < 0) {
            power = format!("({power})");
        }
        match exponent.signum() {
            1 => above.push(power),
            -1 => below.push(power),
            _ => {}
        }
    }

    let numerator = if above.is_empty() { "1".to_owned() } else { above.join("·") };
    let symbol = match &below[..] {
        [] => numerator,
        [only] if only.starts_with('(') || !only.contains(JOINERS) => format!("{numerator}/{only}"),
        several => format!("{numerator}/({})", several.join("·")),
    };
    familiar(&symbol).map_or(symbol, str::to_owned)
}

/// Exporters spell the thermal units in base units, in which few would know them.
fn familiar(symbol: &str) -> Option<&'static str> {
    Some(match symbol {
        "kg/(s³·K)" => "W/(m²·K)",
        "kg·m/(s³·K)" => "W/(m·K)",
        "s³·K/kg" => "m²·K/W",
        "kg/s³" => "W/m²",
        "m²/(s²·K)" => "J/(kg·K)",
        _ => return None,
    })
}

/// The customary order of factors: force, power and the like, then mass, length, time and temperature.
fn rank(symbol: &str) -> u8 {
    match symbol.trim_end_matches(['²', '³']) {
        "g" | "kg" | "t" | "lb" => 1,
        "mm" | "cm" | "dm" | "m" | "km" | "in" | "ft" => 2,
        "s" | "min" | "h" | "d" => 3,
        "K" | "°C" | "°F" => 4,
        "rad" | "°" | "sr" => 5,
        _ => 0,
    }
}

fn raised(symbol: &str, exponent: u64) -> String {
    const DIGITS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];

    if exponent == 1 {
        return symbol.to_owned();
    }
    let power: String = exponent.to_string().bytes().map(|digit| DIGITS[usize::from(digit - b'0')]).collect();
    let is_compound = symbol.ends_with(DIGITS) || symbol.contains(JOINERS);
    if is_compound { format!("({symbol}){power}") } else { format!("{symbol}{power}") }
}
