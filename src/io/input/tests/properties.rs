//! Random graphs in every format, whole and damaged.

use super::writers::{COMPRESSORS, graph_tool, npy_of, parquet, tar, webgraph, workbook, zip};
use super::*;
use crate::base::random::Rng;
use crate::testing::Sample;

/// A graph in one format: the file, and the graph that reading it must give.
struct Written {
    name: &'static str,
    bytes: Vec<u8>,
    expected: Collected,
}

fn write_all(sample: &Sample, seed: u64, folder: &Folder) -> Vec<Written> {
    let rows = || (1u64..).zip(&sample.adjacency);
    let arcs =
        rows().flat_map(|(node, row)| row.iter().map(move |&other| [node, u64::from(other) + 1]));
    let edges: Vec<[u64; 2]> = arcs.filter(|[from, to]| from > to).collect();
    let (n, m) = (sample.nodes(), edges.len());
    let lines = |line: &dyn Fn(u64, u64) -> String| -> String {
        edges.iter().map(|&[a, b]| line(a, b) + "\n").collect()
    };
    let pairs = lines(&|a, b| format!("{a} {b}"));
    let list =
        |row: &[u32]| row.iter().map(|other| format!(" {}", other + 1)).collect::<String>() + "\n";
    let lists: String = rows().map(|(node, row)| format!("{node}{}", list(row))).collect();
    let metis: String = rows().map(|(_, row)| list(row)).collect();
    let column = |end: usize| edges.iter().map(|edge| Some(edge[end] as i64)).collect::<Vec<_>>();
    let (bits, properties) = webgraph(&sample.adjacency);
    folder.write("bv.properties", properties);

    let written = |name, bytes: &[u8], has_isolated: bool, id: &dyn Fn(u64) -> String| {
        let mut expected = Collected::default();
        edges.iter().for_each(|&[from, to]| expected.named_edge(&id(from), &id(to)).unwrap());
        expected.nodes.extend((1..=n as u64).filter(|_| has_isolated).map(id));
        Written { name, bytes: bytes.to_vec(), expected }
    };
    let plain = |name, bytes: &[u8]| written(name, bytes, false, &|id| id.to_string());
    let counted = |name, text: String| written(name, text.as_bytes(), true, &|id| id.to_string());
    let names = lines(&|a, b| format!("\"é, {a}\",\"é, {b}\",1.5\r"));
    let nodes = |node: &dyn Fn(usize) -> String| -> String { (1..=n).map(node).collect() };
    let from_zero = |name, bytes: &[u8]| written(name, bytes, true, &|id| (id - 1).to_string());
    let ends = |end: usize| edges.iter().map(move |edge| edge[end]);
    let cells = |row: &[u32]| {
        (0..n as u32).map(|other| u64::from(row.contains(&other))).collect::<Vec<_>>()
    };
    let dense = |(node, row): (u64, &Vec<u32>)| {
        format!("n{node}{}\r\n", String::from_iter(cells(row).iter().map(|it| format!(";{it}"))))
    };
    let xml = nodes(&|id| format!("<node id=\"{id}\"/>\r\n"));
    let links = lines(&|a, b| format!("<edge source=\"{a}\" target=\"{b}\"/>"));
    let records =
        Vec::from_iter(edges.iter().map(|[a, b]| format!("{{\"source\":{a},\"target\":{b}}}")))
            .join(",\n");
    let table = [["from".into(), "to".into()]]
        .into_iter()
        .chain(edges.iter().map(|edge| edge.map(|id| id.to_string())));
    let starts = sample.adjacency.iter().scan(0, |sum, row| {
        *sum += row.len() as u64;
        Some(*sum)
    });
    let sparse = [
        npy_of(&[2], [n as u64; 2]),
        npy_of(&[n + 1], [0].into_iter().chain(starts)),
        npy_of(&[2 * m], sample.adjacency.iter().flatten().map(|&other| other.into())),
    ];
    let mut files = vec![
        counted("graphml", format!("<graphml><graph>{links}{xml}</graph></graphml>")),
        counted(
            "gexf",
            format!("<gexf><graph><nodes>{xml}</nodes><edges>{links}</edges></graph></gexf>"),
        ),
        counted(
            "gml",
            format!(
                "graph [ {}{}]",
                nodes(&|id| format!("node [ id {} label \"{id}\" ]\n", id + 7)),
                lines(&|a, b| format!("edge [ source {} target {} ]", a + 7, b + 7))
            ),
        ),
        counted(
            "json",
            format!(
                "{{\"links\":[{records}],\"nodes\":[{}]}}",
                nodes(&|id| format!(",{{\"id\":{id}}}")).trim_start_matches(',')
            ),
        ),
        counted(
            "g.sif",
            lines(&|a, b| format!("{a} pp {b}")) + &nodes(&|id| format!("{id} pp {id}\n")),
        ),
        counted("g.tgf", nodes(&|id| format!("{id} node\n")) + "#\n" + &pairs),
        counted(
            "g.lgl",
            rows().map(|(node, row)| format!("# {node}{}", list(row).replace(' ', "\n"))).collect(),
        ),
        plain("tuples", lines(&|a, b| format!("({a}, {b})")).as_bytes()),
        plain("xlsx", &workbook(&[("Sheet1", table.map(Vec::from).collect())])),
        plain("npy", &npy_of(&[m, 2], edges.iter().flatten().copied())),
        from_zero(
            "npz",
            &zip(&[
                ("shape.npy", &sparse[0]),
                ("indptr.npy", &sparse[1]),
                ("indices.npy", &sparse[2]),
            ]),
        ),
        from_zero(
            "gt",
            &COMPRESSORS[seed as usize % 4](&graph_tool(&sample.adjacency, seed.is_multiple_of(3))),
        ),
        plain("edges", pairs.as_bytes()),
        plain("decycler", lines(&|a, b| format!("D {a} {b}")).as_bytes()),
        plain("compressed", &COMPRESSORS[seed as usize % 4](pairs.as_bytes())),
        plain("tar", &tar(&[("edges.txt", pairs.as_bytes())])),
        plain("zip", &zip(&[("edges.txt", pairs.as_bytes())])),
        plain("parquet", &parquet(&[("src", &column(0)), ("dst", &column(1))], seed)),
        written("csv", format!("from,to,w\r\n{names}").as_bytes(), false, &|id| format!("é, {id}")),
        written("bv.graph", &bits, true, &|id| (id - 1).to_string()),
        counted("konect", format!("% sym unweighted\n% {m} {n} {n}\n{pairs}")),
        counted(
            "mtx",
            format!("%%MatrixMarket matrix coordinate pattern symmetric\n{n} {n} {m}\n{pairs}"),
        ),
        counted("g.metis", format!("{n} {m}\n{metis}")),
        counted("dimacs", format!("p edge {n} {m}\n{}", lines(&|a, b| format!("e {a} {b}")))),
        counted("pajek", format!("*Vertices {n}\n*Edges\n{pairs}*Arcslist\n{lists}")),
        counted("g.adjlist", lists),
    ];
    // Smaller ones cannot be told from lists of edges.
    if (4..100).contains(&n) && m > 8 {
        let row = |end| Vec::from_iter(ends(end).map(|id| id.to_string())).join(",") + "\n";
        let matrix =
            nodes(&|id| format!(";n{id}")) + "\r\n" + &String::from_iter(rows().map(dense));
        files.extend([
            plain("index", (row(0) + &row(1)).as_bytes()),
            plain("index.npy", &npy_of(&[2, m], ends(0).chain(ends(1)))),
            written("matrix", matrix.as_bytes(), true, &|id| format!("n{id}")),
            from_zero(
                "matrix.npy",
                &npy_of(&[n, n], sample.adjacency.iter().flat_map(|row| cells(row))),
            ),
        ]);
    }
    files
}

#[test]
fn a_random_graph_reads_back_from_every_format() {
    let (cx, folder) = (context(), Folder::new());
    for seed in 0..60 {
        let sample = Sample::random(seed, if seed % 10 == 0 { 600 } else { 30 });
        for Written { name, bytes, expected } in write_all(&sample, seed, &folder) {
            let outcome = read_path(&cx, &folder.write(name, bytes), &ReadOptions::default());
            assert_eq!(outcome.unwrap().0, expected, "{name}, seed {seed}");
        }
    }
}

fn damage(bytes: &mut Vec<u8>, rng: &mut Rng) {
    let insertions: [&[u8]; 8] =
        [b"999999", b"18446744073709551615", b"\n", b"\r", b"\"", b" ", b"-", b"\xff\xff\xff\x7f"];
    for _ in 0..=rng.below(3) {
        // Headers are where a byte does the most harm.
        let reach = if rng.below(3) == 0 { bytes.len().min(60) } else { bytes.len() };
        let at = rng.below(reach);
        match rng.below(5) {
            _ if bytes.is_empty() => {}
            0 => bytes.truncate(at),
            1 => drop(bytes.remove(at)),
            2 => drop(bytes.splice(at..at, insertions[rng.below(8)].iter().copied())),
            _ => bytes[at] = rng.word() as u8,
        }
    }
}

#[test]
fn damaged_files_give_an_error_or_a_graph_and_return_their_memory() {
    let (cx, folder) = (context(), Folder::new());
    let (free, mut refused) = (cx.memory.available(), 0);
    for seed in 0..16 {
        let mut rng = Rng::new(seed);
        for written in write_all(&Sample::random(seed, 20), seed, &folder) {
            for _ in 0..25 {
                let mut bytes = written.bytes.clone();
                damage(&mut bytes, &mut rng);
                let path = folder.write(written.name, bytes);
                let Err(error) = read_path(&cx, &path, &ReadOptions::default()) else { continue };
                let is_named = error.to_string().starts_with(path.to_str().unwrap());
                assert!(is_named || error.kind() == ErrorKind::Memory, "seed {seed}: {error}");
                refused += 1;
            }
        }
    }
    assert!(refused > 1000 && cx.memory.available() == free);
}

#[test]
fn numbers_of_every_length_pass_the_fast_path_unchanged() {
    let mut rng = Rng::new(1);
    for (between, tail) in [(" ", ""), ("\t", "\t0.5"), (" , ", ",x y"), (";", "\r")] {
        let (mut text, mut expected) = (String::new(), Collected::default());
        for line in 0..20_000 {
            // An id past 64 bits or with a leading zero sends the rest of a piece the slow way.
            let odd = if line % 7000 == 6999 { "0" } else { "" };
            let [from, to] = [(); 2].map(|()| format!("{odd}{}{odd}", rng.word() >> rng.below(64)));
            text += &format!("{from}{between}{to}{tail}\n");
            expected.named_edge(&from, &to).unwrap();
        }
        assert!(read(text).unwrap().0 == expected, "{between:?}");
    }
}
