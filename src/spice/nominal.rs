//! Takes the random draws out of a statement. ngspice draws anew for each instance and each run.

use super::expression::{RANDOM, is_in_name};
use super::statement::split_word;

/// One call of a function that draws.
pub struct RandomCall<'a> {
    pub name: &'a str,
    /// At least the nominal value and the variation.
    pub arguments: &'a [&'a str],
}

/// `text` with the spread of each draw set to zero, or `None` if it has no draws.
/// `is_redefined` tells the names that the netlist has given to functions of its own.
pub fn without_draws(text: &str, is_redefined: impl Fn(&str) -> bool) -> Option<String> {
    with_draws_as(text, is_redefined, |draw| draw.arguments[0].into())
}

/// [`without_draws`], with an expression of the caller's for the value of each draw.
pub fn with_draws_as(
    text: &str,
    is_redefined: impl Fn(&str) -> bool,
    mut value: impl FnMut(RandomCall) -> String,
) -> Option<String> {
    let mut changed: Option<String> = None;
    // From the right, so that a draw in the arguments of another is gone first.
    for (open, _) in text.rmatch_indices('(') {
        let before = text[..open].trim_end();
        let start = before.trim_end_matches(is_in_name).len();
        let name = before[start..].to_lowercase();
        if !RANDOM.contains(&name.as_str()) || is_redefined(&name) {
            continue;
        }
        let current = changed.as_deref().unwrap_or(text);
        let (nominal, rest) = match arguments(&current[open + 1..]) {
            // Other simulators clamp with three arguments, where ngspice still draws.
            Some((list, rest)) if name == "limit" && list.len() == 3 => {
                (format!("min(max({},{}),{})", list[0], list[1], list[2]), rest)
            }
            // The call stays, because ngspice reads a `.param` with a draw by a looser grammar, and kits rely on it.
            Some((list, rest)) if list.len() > 1 => {
                let value = value(RandomCall { name: &name, arguments: &list });
                (format!("{name}({value},0{})", if list.len() > 2 { ",1" } else { "" }), rest)
            }
            _ => continue,
        };
        changed = Some(format!("{}{nominal}{rest}", &text[..start]));
    }
    changed
}

/// The arguments that `text` starts with, and what follows their closing parenthesis.
pub fn arguments(mut text: &str) -> Option<(Vec<&str>, &str)> {
    let mut list = Vec::new();
    loop {
        let (argument, rest) = split_word(text, true, |c, _| c == ',' || c == ')');
        list.push(argument);
        match rest.strip_prefix(',') {
            Some(more) => text = more,
            None => return Some((list, rest.strip_prefix(')')?)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::without_draws;

    #[test]
    fn only_draws_lose_their_spread_however_they_nest() {
        let nominal = |text| without_draws(text, |name| name == "unif");
        assert_eq!(
            nominal("a='2*AGAUSS (max(w,gauss(1,2,3)), s, (k ? 0 : 1))' b=limit(x,0,1)").unwrap(),
            "a='2*agauss(max(w,gauss(1,0,1)),0,1)' b=min(max(x,0),1)"
        );
        assert_eq!(nominal("a=my_gauss(1,2,3) b=unif(1,2) c=gauss(1,2"), None);
    }
}
