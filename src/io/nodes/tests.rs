//! Set, protect and cost files.

use super::records::read_records;
use super::request::{RecordKind, Request};
use crate::base::error::Result;
use crate::testing::context;

/// The records that cannot be skipped, as `id` or `id=value`.
fn records(kind: RecordKind, content: impl AsRef<[u8]>) -> Result<String> {
    let (folder, mut kept) = (tempfile::tempdir().unwrap(), Vec::new());
    let path = folder.path().join("nodes");
    std::fs::write(&path, content).unwrap();
    read_records(
        &context(),
        &path,
        Request { is_of_edges: false, kind, columns: &Default::default(), has_names: false },
        &mut |record| {
            let spelled = match record.number {
                Some(number) => format!("{}={number}", record.id),
                None => format!("{}={}", record.id, record.value),
            };
            kept.extend((!record.may_be_skipped).then(|| spelled.trim_end_matches('=').to_owned()));
            Ok(())
        },
    )?;
    Ok(kept.join("|"))
}

#[test]
fn sets() {
    let cases = [
        ("7\r\n\r\n# c\r\n 8 ", "7|8"),
        ("\u{feff}Removed nodes\n7\n8 # hub\n", "7|8"),
        ("7.000000000000000000e+00\n8.0\n", "7|8"),
        (",0\n0,7\n1,8\n", "7|8"),
        ("rank,node\n1,7\n2,8\n", "7|8"),
        ("S 7\nS 8\n", "7|8"),
        ("7;;\n8;;\n;;\n", "7|8"),
        ("name\n\"Doe, Al\"\nNew York\n", "Doe, Al|New York"),
        ("Doe, Al\nRoe, Bo\n", "Doe, Al|Roe, Bo"),
        ("typo\nBo\n", "typo|Bo"),
        ("7 8 9\n", "7 8 9"),
        ("3x\n7\n8\n", "3x|7|8"),
        ("step,removed\n1,7\n2,8\n", "7|8"),
        ("node,protected\n6,0\n7,1\n8,1\n", "7|8"),
        ("Removed;Id\nFALSE;6\nTRUE;7\n", "7"),
        ("sep=;\nname;note\nAl Bo;hub\nCy;\n", "Al Bo|Cy"),
        ("Sites of 2024\n\nnode,reason\nAl Bo,hospital\n", "Al Bo"),
        ("node,protected\n7,x\n8,\n", "7"),
        ("node 7\n8\n", "node 7|8"),
        ("# rank node\n1 7\n2 8\n", "7|8"),
    ];
    for (text, expected) in cases {
        assert_eq!(records(RecordKind::Set, text).unwrap(), expected, "{text:?}");
    }
    assert_eq!(
        records(RecordKind::Set, zstd::encode_all(&b"Zo\xeb\n"[..], 1).unwrap()).unwrap(),
        "Zoë"
    );
}

#[test]
fn costs() {
    let cases = [
        ("7 0.5\n8\t2\n", "7=0.5|8=2"),
        ("7 0,5\n8 1,5\n", "7=0.5|8=1.5"),
        ("Prices;\nnode;cost\n7;0,5\n8;1,250\n;\n", "7=0.5|8=1.25"),
        (",node,degree,cost\n0,7,3,0.5\n", "7=0.5"),
        ("7.0e+00 5.0e-01\n", "7=0.5"),
        ("New York 2\nRoute 66 3\nRome 4\n", "New York=2|Route 66=3|Rome=4"),
        ("who,price\n\"Doe, Al\",\"1,200\"\n", "Doe, Al=1,200"),
        ("Al,oops\nBo,2\n", "Al=oops|Bo=2"),
        ("cost,node\n1.5,Al\n2,Bo\n", "Al=1.5|Bo=2"),
        ("# node degree cost\n7 3 0.5\n", "7=0.5"),
        ("Id,weighted degree,Weight\n7,3,0.5\n", "7=0.5"),
        ("node;cost\n7;1,5\n8;1.200\n9;1.200,5\n", "7=1.5|8=1200|9=1200.5"),
        ("node;cost\n7;1.200\n", "7=1.2"),
        ("node,cost\nAl Bo,$1.5\n", "Al Bo=$1.5"),
        ("7,nan\n8,2\n", "7=NaN|8=2"),
        ("node,cost\n7,\"1,200.5\"\n8,\"3,000\"\n", "7=1200.5|8=3000"),
        ("7\t1\u{a0}200,5\n8\t2\n", "7=1200.5|8=2"),
        ("name,id,cost\nAl,7,2\n", "7=2"),
        ("n,bus,cost\n1,7,2\n", "7=2"),
    ];
    for (text, expected) in cases {
        assert_eq!(records(RecordKind::Costs, text).unwrap(), expected, "{text:?}");
    }
    let error = records(RecordKind::Costs, "node,cost\n7,1,5\n").unwrap_err();
    assert!(error.to_string().contains("nodes: line 2"), "{error}");
}

#[test]
fn a_doubtful_column_is_refused_with_the_flag_that_picks_one() {
    let cases = [
        (RecordKind::Costs, "id,x,y\n7,1,2\n", "--cost-column"),
        (RecordKind::Costs, "7 1 2\n8 3 4\n", "--cost-column"),
        (RecordKind::Costs, "id,cost 2020,cost 2021\n7,1,2\n", "--cost-column"),
        (RecordKind::Set, "node,keep\n7,True\n8,False\n", "node,keep"),
        (RecordKind::Costs, "id,node,cost\n1,7,5\n", "holds the ids? Name it with --cost-column"),
        (RecordKind::Costs, "id,degree,expense\n1,7,5\n", "--cost-column"),
        (RecordKind::Sizes, "id,load,population\n1,7,5\n", "--size-column"),
        (
            RecordKind::Protect,
            "n,pylon\n1,7\n2,3\n",
            "holds the ids? Name it with --protect-column",
        ),
        (RecordKind::Set, "node,removed\n7,0\n8,1\n9,NA\n", "line 4: the flag"),
        (RecordKind::Set, "node,removed\n7,0\n8,\n9,1\n", "line 3: the flag"),
        (RecordKind::Set, "node,keep\n7,0\n8,NA\n9,1\n", "node,keep"),
        (RecordKind::Set, "0\n1\n0\n0\n", "flag for each node"),
    ];
    for (kind, text, reason) in cases {
        let error = records(kind, text).unwrap_err().to_string();
        assert!(error.contains(reason), "{text:?}: {error}");
    }
}
