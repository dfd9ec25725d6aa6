//! The reader against ngspice itself: both get the same text, and must find the same values.

use super::hierarchy::Frame;
use super::netlist::Netlist;
use super::{Deck, Ngspice, Vectors, scope};

/// What the reader and ngspice each make of a circuit.
fn read_and_simulate(ngspice: &Ngspice, circuit: &str, saved: &str) -> (Netlist, Vectors) {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, circuit).unwrap();
    let mut deck = Deck::new();
    deck.line(circuit);
    deck.command(format!("save all {saved}"));
    deck.analysis("op");
    let vectors = ngspice.simulate(&deck).unwrap_or_else(|error| panic!("{circuit}\n{error}")).remove(0);
    (Netlist::library(file.path(), None).unwrap(), vectors)
}

#[track_caller]
fn assert_same(read: f64, simulated: f64, what: &str) {
    assert!((read - simulated).abs() <= 1e-6 * simulated.abs(), "{what}: read {read}, simulated {simulated}");
}

#[test]
fn expressions_have_ngspice_s_values() {
    let expressions: Vec<_> = "-2**2 2**3**2 2^3 (-2)**3 n**3 2*-3**2 2**-1 7%4 7\\2 5--2 1+2*3-4/8 8/4/2 1-2-3 1<2 2<=1 \
        1<>2 1!=1 1=1 1+2<4 1||0&&0 1==1&&0 !0 !1+1 1?2:3 0?1:0?2:3 n>0?1:2 1meg+1k 1mil 2um*3 1e-3 .5p \
        sqr(3) sqrt(2) exp(1) ln(3) log(10) log10(5) abs(n) sgn(n) sgn(0) int(-2.7) nint(2.5) nint(3.5) floor(-2.5) \
        ceil(2.1) sin(1) cos(1) tan(1) asin(.5) acos(.5) atan(2) arctan(2) sinh(1) cosh(1) tanh(1) asinh(1) acosh(2) \
        atanh(.5) min(1,n) MAX(1,N) pow(n,3) pwr(n,3) ternary_fcn(0,1,2) ternary_fcn(n,1,2) agauss(2,0,3) \
        gauss(2,0,1) unif(2,0) aunif(2,0) limit(2,0) f(2,3) g(3) h(g(n))"
        .split_whitespace()
        .collect();
    let mut circuit = ".param n=-2\n.param f(x,y)={x*y}\n.func g(x) {x+f(x,n)}\n.func h(n)= n*2\n".to_owned();
    circuit.extend(expressions.iter().enumerate().map(|(i, text)| format!("v{i} a{i} 0 {{{text}}}\n")));
    let (netlist, vectors) = read_and_simulate(&Ngspice::find().unwrap(), &circuit, "");
    let scopes = scope::scopes(&netlist.statements);
    for (i, text) in expressions.iter().enumerate() {
        let read = Frame::top(&scopes, false).number(&format!("{{{text}}}")).unwrap();
        assert_same(read, vectors.real(&format!("a{i}")).unwrap()[0], text);
    }
}

#[test]
fn a_value_that_cannot_be_worked_out_says_why() {
    let statements = super::statement::split("f".as_ref(), ".param a=b b=a\n.func f(x) {f(x)}", 0);
    let scopes = scope::scopes(&statements);
    let nested = "(".repeat(100_000);
    for (text, expected) in [
        ("a", "refers to itself"),
        ("f(1)", "refers to itself"),
        (&nested, "nested too deeply"),
        ("c", "no parameter c"),
        ("min(1)", "no function min"),
        ("{1 +}", "at ')'"),
        ("{1/0}", "no finite value"),
    ] {
        let problem = Frame::top(&scopes, false).number(text).unwrap_err();
        assert!(problem.contains(expected), "{problem}");
    }
}

/// An ideal long channel carries a current in proportion to W·m/L.
#[test]
fn scopes_and_conditions_give_the_transistors_that_ngspice_simulates() {
    const FET: &str = ".subckt fet d k=1 j=1 m=1\nn1 d d 0 0 n w={k*j*1u} m={m}\n.ends\n";
    let ngspice = Ngspice::find().unwrap();
    for circuit in [
        ".param a={b*2}\n.params b=3u\n.parameters b=4u\nn1 d d 0 0 n w=a",
        ".param a = 2u * 3 + 1u\n.param b=1, c = 2\nn1 d d 0 0 n w='a * (b + c)' l=max(a,1u)",
        ".param k=1\n.if (k==1)\n.param a=2u\n.else\n.param a=3u\n.endif\nn1 d d 0 0 n w={a}",
        ".param k=2\n.if(k==1)\nn1 d d 0 0 n w=2u\n.elseif(k==2)\n.if (k>5)\nn1 d d 0 0 n w=3u\n.else\n\
         n1 d d 0 0 n w=4u\n.endif\n.elseif (k>1)\nn1 d d 0 0 n w=5u\n.else\nn1 d d 0 0 n w=6u\n.endif",
        ".if (0)\n.model o acmos w=2u\n.else\n.model o acmos w=3u\n.endif\n.model o acmos w=4u\nn1 d d 0 0 o",
        ".param k=3\nx1 d fet j={k*2}",
        ".param k=3\nx1 d fet k={k*2}",
        ".param z=2u\n.subckt a d k=1\nn1 d d 0 0 n w={z*k}\n.ends\nx1 d a z=7u",
        ".param z=2u\n.subckt a d\nn1 d d 0 0 n w={z}\n.ends\n.subckt b d params: z=5u\nx1 d a\n.ends\nx1 d b",
        ".subckt a d z=1u\n.param z=2u y=1\nn1 d d 0 0 n w={z*y}\n.ends\nx1 d a y=3",
        ".subckt a d\nn1 d d 0 0 n\n.ends\n.subckt b d\n.model n acmos w=3u\nx1 d a\nn1 d d 0 0 n\n.ends\nx1 d b",
        ".subckt a d z=1u\n.model o acmos w={z}\n.subckt b d\nn1 d d 0 0 o\n.ends\nx1 d b\n.ends\nx1 d a z=5u",
        ".macro a d\nn1 d d 0 0 n w=2u\n.eom\nx1 d a\nx2 d a",
        ".subckt a d\nx1 d fet k=2\n.ends\nx1 d a m=4",
        ".subckt a d\nx1 d fet m=3\nn1 d d 0 0 n\n.ends\nx1 d a m=4",
        ".subckt a d m=1\nx1 d fet\n.ends\nx1 d a m=4",
        ".subckt a d k=1\nn1 d d 0 0 n m={m}\n.ends\nx1 d a m=4",
        "n1 d d 0 0 n\n.end\nn2 d d 0 0 n w=2u",
    ] {
        let whole = format!(".model n acmos\n{FET}vd d 0 1\nvu u 0 1\nnu u u 0 0 n\n{circuit}");
        let (netlist, vectors) = read_and_simulate(&ngspice, &whole, "");
        let scopes = scope::scopes(&netlist.statements);
        let placed = Frame::top(&scopes, false).transistors();
        let squares =
            placed[1..].iter().map(|p| p.w.unwrap_or(1e-6) * p.copies.unwrap() / p.l.unwrap_or(1e-6));
        let [all, unit] = ["i(vd)", "i(vu)"].map(|name| vectors.real(name).unwrap()[0]);
        assert_same(squares.sum(), all / unit, circuit);
    }
}

#[test]
fn the_scale_is_the_one_that_ngspice_applies() {
    let ngspice = Ngspice::find().unwrap();
    for options in [
        "",
        ".option scale=1u\n.options scale=2u",
        ".opt scale=1u reltol=1e-4 SCALE = 3u",
        ".if (0)\n.option scale=1u\n.endif",
        ".subckt idle a\n.option scale=1u\n.ends",
        ".subckt used a\n.option scale=1u\nr1 a 0 1\n.ends\nx1 d used",
        ".option scale=2u\n.control\npre_set scale=1e-6\n.endc",
        ".control\nset scale=1e-6\n.endc",
    ] {
        let circuit = format!("{options}\n.model n nmos\nm1 d d 0 0 n w=1 l=1\nv1 d 0 1");
        let (netlist, vectors) = read_and_simulate(&ngspice, &circuit, "@m1[w]");
        let (scale, _) = netlist.scale(&netlist.options(|name| name == "used"));
        assert_same(scale, vectors.real("@m1[w]").unwrap()[0], options);
    }
}
