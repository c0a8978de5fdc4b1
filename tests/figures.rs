//! The figures, read back and checked against values that are worked out by hand.

use std::collections::HashSet;

use crate::common::Sandbox;
use crate::common::svg::Svg;

const LINEAR: [bool; 2] = [false; 2];

/// The set leaves 60 nodes and 39, then 39, 30 and 29, and at last 30, 29, 19 and 19.
fn with_a_path_of_a_hundred() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write(
        "g.txt",
        (1..100).map(|node| format!("n{node} n{}\n", node + 1)).collect::<String>(),
    );
    sandbox.write("set.txt", "n61\nn31\nn81\n");
    sandbox
}

fn read(sandbox: &Sandbox, name: &str) -> Svg {
    Svg::parse(&sandbox.read(name))
}

#[track_caller]
fn assert_near(found: &[[f64; 2]], expected: &[[i32; 2]]) {
    let mut pairs = found.as_flattened().iter().zip(expected.as_flattened());
    let is_near = pairs.all(|(found, &expected)| (found - f64::from(expected)).abs() < 0.05);
    assert!(is_near && found.len() == expected.len(), "{found:?}");
}

#[test]
fn the_curves_and_the_bound_lie_where_the_axes_say() {
    let sandbox = with_a_path_of_a_hundred();
    for (flag, is_log) in [("", false), ("--log-y", true)] {
        sandbox.ok(&format!("curve g.txt set.txt -C 35 --plot p.svg {flag}"));
        let (figure, axes) = (read(&sandbox, "p.svg"), [false, is_log]);
        assert_near(
            &figure.values("Largest component", axes),
            &[[0, 100], [1, 60], [2, 39], [3, 30]],
        );
        let second = [[0, 0], [1, 39], [2, 30], [3, 29]];
        assert_near(&figure.values("Second largest", axes), &second[usize::from(is_log)..]);
        assert!(
            figure.values("Bound: 35 nodes", axes).iter().all(|[_, y]| (y - 35.0).abs() < 0.05)
        );
    }
}

#[test]
fn a_budget_is_a_line_and_an_order_has_no_bound() {
    let sandbox = with_a_path_of_a_hundred();
    sandbox.ok("run g.txt --budget 4 --plot p.svg");
    let budget = read(&sandbox, "p.svg").values("Budget: 4 nodes", LINEAR);
    assert!(budget.iter().all(|[x, _]| (x - 4.0).abs() < 0.01));
    assert!(!sandbox.read("p.svg").contains("Bound"));
    sandbox.ok("order g.txt --report r.html");
    let page = sandbox.read("r.html");
    assert!(!page.contains("Bound") && !page.contains("no component larger"));
    assert_eq!(page.matches("<figure>").count(), 1);
}

#[test]
fn the_sizes_are_counted_exactly_and_cumulatively() {
    let sandbox = with_a_path_of_a_hundred();
    sandbox.ok("curve g.txt set.txt --plot-sizes s.svg");
    let figure = read(&sandbox, "s.svg");
    let centres = figure.all("circle").into_iter().map(|dot| [dot.number("cx"), dot.number("cy")]);
    let dots: Vec<_> = centres.take(3).map(|place| figure.value(place, [true; 2])).collect();
    assert_near(&dots, &[[19, 2], [29, 1], [30, 1]]);
    let stairs = [[1, 4], [19, 4], [19, 2], [29, 2], [29, 1], [30, 1]];
    assert_near(&figure.values("This size or larger", [true; 2]), &stairs);
}

#[test]
fn each_method_has_its_name_and_keeps_a_colour_and_a_dash_of_its_own() {
    let sandbox = with_a_path_of_a_hundred();
    let methods =
        "auto,order,minsum,corehd,ci,ci+reinsert,minsum+no-reinsert,degree,random,eigenvector";
    sandbox.ok(&format!("compare g.txt -C 10 --methods {methods} --plot all.svg"));
    sandbox.ok("compare g.txt -C 10 --methods ci+reinsert,corehd --plot-sizes two.svg");
    let (all, two) = (read(&sandbox, "all.svg"), read(&sandbox, "two.svg"));
    let names = "dismantle,dismantle order,Min-Sum,CoreHD,Collective Influence,\
        Collective Influence with reinsertion,Min-Sum without reinsertion,Highest degree,Random,\
        Eigenvector centrality";
    for part in 0..2 {
        let looks: HashSet<_> = names.split(',').map(|name| all.line(name).pen()[part]).collect();
        assert_eq!(looks.len(), 10);
    }
    for name in ["CoreHD", "Collective Influence with reinsertion"] {
        assert_eq!(all.line(name).pen(), two.line(name).pen());
    }
}

#[test]
fn a_drawing_marks_the_set_and_places_the_nodes_by_the_graph_alone() {
    let sandbox = with_a_path_of_a_hundred();
    sandbox.write("none.txt", "");
    sandbox.ok("curve g.txt none.txt --draw whole.svg");
    sandbox.ok("curve g.txt set.txt --draw cut.svg --threads 1");
    let (whole, cut) = (read(&sandbox, "whole.svg"), read(&sandbox, "cut.svg"));
    let centres = |figure: &Svg| -> Vec<[f64; 2]> {
        figure.all("circle").iter().map(|dot| [dot.number("cx"), dot.number("cy")]).collect()
    };
    // With one component, the dots come in the order of the names. The legend's come last.
    let names = whole.all("text").into_iter().filter(|name| name.text.starts_with('n'));
    let removed = names.zip(centres(&whole)).filter(|(_, place)| !centres(&cut).contains(place));
    let mut diamonds =
        cut.all("polygon").into_iter().map(|it| [it.points()[0][0], it.points()[1][1]]);
    let mut marked = Vec::new();
    for (name, place) in removed {
        assert_eq!(diamonds.next(), Some(place));
        marked.push(&*name.text);
    }
    marked.sort_unstable();
    assert_eq!(marked, ["n31", "n61", "n81"]);
    // Four components, and the diamonds with their white rims.
    let groups = cut.all("g").into_iter().map(|group| &group.attributes["fill"]);
    assert_eq!(groups.collect::<HashSet<_>>().len(), 4 + 2);
}

#[test]
fn the_same_figure_has_the_same_bytes_on_any_number_of_threads() {
    let sandbox = Sandbox::new();
    sandbox.ok("generate er --nodes 900 --mean-degree 2.5 -o g.csr");
    let files = |threads: u32| {
        sandbox.ok(&format!(
            "run g.csr --method degree --draw d.pdf --plot p.png --threads {threads}"
        ));
        ["d.pdf", "p.png"].map(|name| std::fs::read(sandbox.path(name)).unwrap())
    };
    assert!(files(1) == files(3));
}

#[test]
fn a_png_has_its_lines_where_the_svg_has_them() {
    let sandbox = with_a_path_of_a_hundred();
    sandbox.ok("curve g.txt set.txt --plot p.svg");
    sandbox.ok("curve g.txt set.txt --plot p.PNG");
    let file = std::io::Cursor::new(std::fs::read(sandbox.path("p.PNG")).unwrap());
    let mut reader = png::Decoder::new(file).read_info().unwrap();
    let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
    reader.next_frame(&mut pixels).unwrap();
    assert_eq!((reader.info().width, reader.info().pixel_dims.unwrap().xppu), (1500, 11_811));
    let figure = read(&sandbox, "p.svg");
    let top = figure.all("rect")[0].number("y");
    for [x, y] in figure.line("Largest component").points().into_iter().skip(1) {
        let [column, row] = [x, y - top].map(|length| (length * 300.0 / 72.0) as usize);
        assert_eq!(pixels[3 * (1500 * row + column)..][..3], [0xd5, 0x5e, 0x00]);
    }
}

#[test]
fn a_title_stays_text_and_may_be_empty() {
    let sandbox = with_a_path_of_a_hundred();
    let title = "</text><script>\"Ж\" & 网";
    let run = |title: &str| {
        let mut job =
            sandbox.command("run g.txt --plot p.svg --draw d.svg --report r.html --title");
        assert!(job.arg(title).output().unwrap().status.success());
    };
    run(title);
    assert!(read(&sandbox, "p.svg").has_text(title) && read(&sandbox, "d.svg").has_text(title));
    let page = sandbox.read("r.html");
    assert!(page.contains("<h1>&lt;/text&gt;&lt;script&gt;") && !page.contains("<script"));
    assert_eq!(page.matches("<figure>").count(), 3);
    run("");
    assert!(!sandbox.read("p.svg").contains("g.txt") && sandbox.read("r.html").contains("g.txt"));
}

#[test]
fn a_character_that_the_font_lacks_is_refused_in_a_title_and_reported_in_an_id() {
    let sandbox = Sandbox::new();
    let refusal = sandbox.fails("run missing.txt --plot p.pdf --title 网", 2);
    assert!(refusal.contains("U+7F51") && refusal.contains(".svg"), "{refusal}");
    sandbox.write("g.txt", "网 b\nb c\nc 网\n");
    assert!(sandbox.fails("run g.txt --draw d.png", 0).contains("lacks '网'"));
    assert!(!sandbox.fails("run g.txt --draw d.svg --plot p.png --title Ωžя", 0).contains("lacks"));
}

#[test]
fn what_cannot_be_drawn_is_refused_before_the_search() {
    let sandbox = Sandbox::new();
    for flag in ["--plot p.bmp", "--plot-sizes s.jpg", "--draw d.svg.bak", "--plot p.foo.gz"] {
        assert!(sandbox.fails(&format!("run missing.txt {flag}"), 2).contains(".pdf"), "{flag}");
    }
    assert!(sandbox.fails("run missing.txt --log-y", 2).contains("--plot"));
    for size in ["--nodes 10001 --mean-degree 1", "--nodes 1000 --mean-degree 110"] {
        sandbox.ok(&format!("generate er {size} -o g.csr"));
        let refusal = sandbox.fails("run g.csr --time-limit 1h -o set.txt --draw d.png", 2);
        assert!(refusal.contains("too large to draw") && refusal.contains("--plot-sizes"));
        assert_eq!(sandbox.listing(), ["g.csr"]);
    }
}

#[test]
fn the_smallest_graphs_and_the_empty_and_the_whole_set_have_figures() {
    let sandbox = Sandbox::new();
    for (edges, all) in [("1 1\n", "1\n"), ("1 2\n", "1\n2\n"), ("1 1\n2 2\n3 3\n", "1\n2\n3\n")] {
        sandbox.write("g.txt", edges);
        sandbox.write("all.txt", all);
        for job in
            ["run g.txt", "run g.txt -C 9999999999999 --log-y", "curve g.txt all.txt --log-y"]
        {
            sandbox
                .ok(&format!("{job} --plot p.png --plot-sizes s.pdf --draw d.svg --report r.html"));
            let page = sandbox.read("r.html") + &sandbox.read("d.svg");
            assert!(!page.contains("NaN") && !page.contains("inf"), "{job}");
        }
    }
}

#[test]
fn with_costs_a_curve_and_its_budget_stand_at_their_share_of_the_cost() {
    let sandbox = with_a_path_of_a_hundred();
    sandbox.write("costs.txt", "n61 41\nn31 61\n");
    let costs = "--costs costs.txt --default-cost 1";
    sandbox.ok(&format!("curve g.txt set.txt {costs} --plot p.svg"));
    let found = read(&sandbox, "p.svg").values("Largest component", LINEAR);
    assert_near(
        &Vec::from_iter(found.iter().map(|&[x, y]| [2.0 * x, y])),
        &[[0, 100], [41, 60], [102, 39], [103, 30]],
    );
    sandbox.ok(&format!(
        "compare g.txt --order mine=set.txt --methods degree {costs} --budget 41 --plot p.svg"
    ));
    assert!(
        read(&sandbox, "p.svg")
            .values("Budget: 41", LINEAR)
            .iter()
            .all(|[x, _]| (x - 20.5).abs() < 0.05)
    );
}

#[test]
fn a_large_drawing_names_the_removed_nodes_and_a_whole_order_has_sizes() {
    let sandbox = Sandbox::new();
    let page = |node: u32| format!("https://example.org/a/long/way/down/page-{node}");
    sandbox.write(
        "g.txt",
        String::from_iter((1..300).map(|node| format!("{} {}\n", page(node / 2), page(node)))),
    );
    sandbox.write("set.txt", [2, 3, 30].map(page).join("\n"));
    sandbox.ok("curve g.txt set.txt --draw d.svg");
    let drawing = read(&sandbox, "d.svg");
    let names = drawing.all("text").into_iter().filter_map(|name| name.text.split("/page-").nth(1));
    assert_eq!(Vec::from_iter(names), ["2", "3", "30"]);

    sandbox.write("all.txt", Vec::from_iter((0..300).map(page)).join("\n"));
    let steps =
        sandbox.json("curve g.txt all.txt -C 10 --plot-sizes s.svg")["steps_to_bound"].clone();
    assert!(
        read(&sandbox, "s.svg")
            .line(&format!("This size or larger, after {steps} removals"))
            .points()
            .len()
            > 1
    );
}
