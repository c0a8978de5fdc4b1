//! GraphML, GEXF, GML, JSON and graph-tool: the formats whose nodes have attributes.

use super::writers::graph_tool;
use super::*;

fn read_named(content: impl AsRef<[u8]>, attribute: &str) -> Outcome {
    let options = ReadOptions { node_attribute: Some(attribute.into()), ..ReadOptions::default() };
    read_with("input", content, &options)
}

const GRAPHML: &str = r#"<?xml version="1.0"?><!-- <node id="no"/> -->
<g:graphml xmlns:g="x"><g:key id="k" for="node" attr.name="name"/><g:key id="c" attr.name="city"/>
<g:graph edgedefault="directed"><g:edge source="1" target="2"/>
<g:node id="1"><g:data key="k">Zo&#235; &amp; <![CDATA[Al]]></g:data><g:data key="c">Rome</g:data>
  <g:graph><g:node id="2"><g:data key="k">Bo</g:data><g:data key="c">Rome</g:data></g:node></g:graph>
</g:node></g:graph></g:graphml>"#;

#[test]
fn graphml_and_gexf() {
    assert_graph(read(GRAPHML), "1-2");
    assert!(read(GRAPHML).unwrap().1.directed);
    assert_graph(read_named(GRAPHML, "name"), "Bo-Zoë & Al");
    assert_refused(read_named(GRAPHML, "city"), "two nodes are named \"Rome\"");
    assert_refused(read_named(GRAPHML, "age"), "\"city\", \"name\"");
    assert_refused(read(&GRAPHML[..GRAPHML.len() - 12]), "truncated");
    assert_refused(read("<graphml><graph><hyperedge/></graph></graphml>"), "hyperedges");
    assert_refused(read("<graphml><graph/>\n<graph/></graphml>"), "line 2: a second graph");
    let gexf = r#"<gexf><graph><attributes class="node"><attribute id="0" title="code"/></attributes>
        <nodes><node id="1" label="a"><attvalues><attvalue for="0" value="x"/></attvalues></node>
        <node id="2" label="b"><attvalues><attvalue for="0" value="y"/></attvalues></node></nodes>
        <edges><edge source="1" target="2"/></edges></graph></gexf>"#;
    for (attribute, expected) in [("id", "1-2"), ("label", "a-b"), ("code", "x-y")] {
        assert_graph(read_named(gexf, attribute), expected);
    }
}

#[test]
fn documents_are_read_as_windows_saves_them() {
    let documents = [
        "<?xml version='1.0' encoding='ENCODING'?>\r\n<graphml><graph><edge source='Zoë' target='b'/></graph></graphml>\r\n",
        "graph\r\n[\r\n edge [ source \"Zoë\" target \"b\" ]\r\n]\r\n",
        "{\r\n\"links\": [{\"source\": \"Zoë\", \"target\": \"b\"}]}\r\n",
        "('Zoë', 'b')\r\n",
    ];
    for text in documents {
        let marked = |encoding| format!("\u{feff}{}", text.replace("ENCODING", encoding));
        assert_graph(read(marked("UTF-8")), "Zoë-b");
        assert_graph(
            read(Vec::from_iter(marked("UTF-16").encode_utf16().flat_map(u16::to_le_bytes))),
            "Zoë-b",
        );
        let latin = Vec::from_iter(text.replace("ENCODING", "ISO-8859-1").chars().map(|c| c as u8));
        assert_eq!(read(latin).unwrap().0.spelled(), "Zoë-b");
    }
}

#[test]
fn no_entity_is_expanded() {
    let folder = Folder::new();
    let secret = folder.write("secret", "b");
    let declared = format!(
        "<!DOCTYPE graphml [<!ENTITY x SYSTEM \"file://{}\"><!ENTITY y \"b\">]>",
        secret.display()
    );
    for body in
        ["<edge source='a' target='&x;'/>", "<edge source='a' target='&y;'/>", "<desc>&x;</desc>"]
    {
        assert_refused(
            read(format!("{declared}<graphml><graph>{body}</graph></graphml>")),
            "entity",
        );
    }
}

#[test]
fn size_and_nesting_have_limits() {
    let long = "x".repeat(5 << 20);
    for text in [
        format!("<graphml a='{long}"),
        format!("graph [ a \"{long}"),
        format!("{{\"a\": \"{long}"),
        format!("[(1, '{long}"),
    ] {
        assert_refused(read(text), "limit of 4 MiB");
    }
    for (start, level) in [("<graphml>", "<a>"), ("graph [", " a ["), ("{\"a\":", "["), ("[(", "(")]
    {
        assert_refused(read(start.to_owned() + &level.repeat(100_000)), "limit of 100");
    }
}

#[test]
fn gml_takes_labels_if_they_tell_the_nodes_apart() {
    let gml = |second: &str| {
        let nodes = format!(
            "node [ id 1 label \"A&amp;B &#233; & ]\" graphics [ id 9 ] ] node[id 2 {second}]"
        );
        format!("Creator \"x\"\n# note\ngraph [ {nodes} edge [ target 2 source 1 ] ]")
    };
    assert_graph(read(gml("label \"c\"")), "A&B é & ]-c");
    assert_graph(read_named(gml("label \"c\""), "id"), "1-2");
    assert_graph(read(gml("label \"A&B é & ]\"")), "1-2");
    assert_graph(read(gml("")), "1-2");
    assert_graph(
        read("Author \"me\" graph [ edge [ source \"M&uuml;ller\" target 2 ] ]"),
        "2-Müller",
    );
    assert_refused(read("graph [\n edge [ source 1 ]\n]"), "line 2");
    assert_refused(read("graph [ node [ id 1 ]"), "truncated");
}

#[test]
fn node_link_json_in_its_dialects() {
    let dialects = [
        r#"{"graph": {"nodes": 2}, "nodes": [{"id": "a", "w": NaN}, {"id": "b"}], "edges": [{"source": "a", "target": "b", "w": -Infinity}]}"#,
        r#"{"nodes": [{"name": "b"}, {"name": "a"}], "links": [{"source": 1, "target": 0}]}"#,
        r#"{"elements": {"nodes": [{"data": {"id": "a"}}], "edges": [{"data": {"source": "a", "target": "b"}}]}}"#,
        r#"{"graph": {"nodes": {"a": {}, "b": {}}, "edges": [{"source": "a", "target": "b"}]}}"#,
        r#"{"adjacency": [[{"id": "b"}], []], "nodes": [{"id": "a"}, {"id": "b"}]}"#,
        r#"{"graph": {"elements": ["C"], "nodes": ["H"]}, "links": [{"source": "a", "target": "b"}]}"#,
        r#"{"links": [{"source": "a", "target": "b"}], "graph": {"edges": [[1, 2]]}}"#,
        r#"[{"from": "a", "to": "b"}]"#,
        "{\"src\": \"a\", \"dst\": \"b\"}\n{\"src\": \"b\", \"dst\": \"a\"}\n",
    ];
    for text in dialects {
        assert_graph(read(text), "a-b");
    }
    assert_graph(read(r#"{"links": [{"source": [0, "x"], "target": 1.0}]}"#), "(0, 'x')-1");
    assert_refused(read("{\"links\": [\n{\"source\": NaN, \"target\": 1}]}"), "line 2");
    assert_refused(read(r#"{"links": [{"source": 1, "target": 2}"#), "truncated");
    assert_refused(read(r#"{"links": [{"x": 1, "y": 2}]}"#), "--columns");
    assert_refused(read(r#"{"links": []} ]"#), "malformed");
}

#[test]
fn graph_tool_names_its_nodes_by_a_property() {
    let bytes = graph_tool(&[vec![1], vec![], vec![]], false);
    assert_graph(read(&bytes), "0-1|2");
    assert_graph(read_named(&bytes, "name"), "n1-n2|n3");
    assert_refused(read_named(&bytes, "age"), "\"name\"");
    assert_refused(read(&bytes[..bytes.len() - 1]), "truncated");
    assert_refused(read_named("1 2\n", "name"), "--node-attribute");
}

#[test]
fn the_ends_of_json_links_are_places_only_if_they_are_no_ids() {
    let linked = |nodes: &str| read(format!(r#"{{"nodes": [{nodes}], "links": [[0, 1]]}}"#));
    assert_graph(linked(r#"{"id": "2"}, {"id": "0"}, {"id": "1"}"#), "0-1|2");
    assert_graph(linked(r#"{"id": 1}, {"id": 2}, {"id": 3}"#), "1-2|3");
    assert_graph(linked(r#"{"name": "a"}, {"name": "a"}, {"name": "b"}"#), "0-1|2");
    assert_graph(read(r#"[{"from": "a", "to": "b"}, {"from": "c", "to": null}]"#), "a-b|c");
}

#[test]
fn a_saved_filter_that_hides_anything_is_refused() {
    let name = "_Graph__save__vfilter";
    let graphml = |value| {
        let key = format!("<key id='k' for='node' attr.name='{name}'/>");
        read(format!(
            "<graphml>{key}<graph><node id='a'><data key='k'>{value}</data></node><edge source='a' target='b'/></graph></graphml>"
        ))
    };
    let binary = |value| {
        let number = |number: usize| (number as u64).to_le_bytes();
        let (top, lists) = ([&number(0)[..], &[0], &number(2)], [&number(1)[..], &[1], &number(0)]);
        let filter = [&number(1)[..], &[1], &number(name.len()), name.as_bytes(), &[0, 1, value]];
        read(["\u{26fe} gt\x01\0".into(), top.concat(), lists.concat(), filter.concat()].concat())
    };
    assert_graph(graphml(1), "a-b");
    assert_graph(binary(1), "0-1");
    assert_refused(graphml(0), "filter");
    assert_refused(binary(0), "filter");
    let page = "<graphml><graph><desc><![CDATA[<html>]]></desc><edge source='a' target='b'/></graph></graphml>";
    assert_graph(read(page), "a-b");
}
