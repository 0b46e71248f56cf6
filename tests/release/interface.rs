//! The release's symbols, codes and declarations.

use crate::process::succeed;
use crate::programs::library_folder;
use crate::{RELEASES, old, read};
use sma::*;
use std::ffi::c_char;
use std::process::Command;

/// Each definition, declaration and field of a C header, without comments or blanks.
fn declarations(header: &str) -> Vec<String> {
    let after_comment = |piece| str::rsplit(piece, "*/").next().unwrap();
    let code = String::from_iter(header.split("/*").map(after_comment));
    let (directives, code): (Vec<_>, Vec<_>) = code.lines().partition(|l| l.starts_with('#'));
    let code = code.concat();
    let pieces = directives.into_iter().chain(code.split([';', '{', '}']));
    Vec::from_iter(pieces.map(|piece| piece.replace(' ', "")))
}

#[test]
fn every_code_and_declaration_of_its_headers_stands() {
    for release in RELEASES {
        for header in ["include/sma.h", "include/sma_umat.h"] {
            let today = declarations(&read(header));
            for declaration in declarations(&read(&old(release, header))) {
                // The report's spare room is there to be used.
                let kept = today.contains(&declaration) || declaration == "doublereserved[4]";
                assert!(kept, "{header} has lost {declaration}");
            }
        }
    }
}

#[test]
fn the_report_keeps_its_size_and_its_fields_their_places() {
    macro_rules! offsets {
        ($($field:ident)*) => { [$(std::mem::offset_of!(SmaReport, $field)),*] };
    }
    let offsets = offsets!(status local_steps flags bad_index bad_value residual dstress_dtemp
        elastic_energy dissipation heat dheat_dstrain dheat_dtemp);
    assert_eq!(offsets, [0, 4, 8, 12, 16, 24, 32, 80, 88, 96, 104, 152]);
    assert_eq!(size_of::<SmaReport>(), 192);
}

#[test]
fn every_symbol_that_it_exported_is_exported() {
    for release in RELEASES {
        let library = library_folder().join("libsma.so");
        let listing = succeed(Command::new("nm").arg("-D").arg(library)).stdout;
        let listing = String::from_utf8(listing).unwrap();
        for symbol in read(&old(release, "exports.txt")).lines() {
            assert!(listing.contains(&format!(" T {symbol}\n")), "{symbol}");
        }
    }
}

/// The C header shows neither Rust's types nor whether the crate's root has an item.
#[test]
fn the_rust_interface_keeps_its_names_and_types() {
    let sizes: [usize; 4] = [SMA_NSTATV, SMA_NITERATE, SMA_NPROPS_MIN, SMA_NPROPS];
    assert_eq!(sizes, [12, 32, 11, 22]);
    let codes: [i32; 4] = [SMA_OK, SMA_FLAG_APEX, SMA_ERR_FAMILY, SMA_ERR_PROP_MF];
    assert_eq!((codes, SMA_TANGENT_FLOOR), ([0, 4, -10, -107], 1e-6));

    type Text = *const c_char;
    let _: unsafe extern "C" fn(*mut SmaMaterial) = sma_material_free;
    let _: unsafe extern "C" fn(*const SmaReport, *mut c_char, usize) -> Text = sma_report_message;
    let _: extern "C" fn(i32) -> Text = sma_status_text;
    let _: [extern "C" fn() -> Text; 2] = [sma_vector_path, sma_version];
    let _ = (sma_update_elastic, FUNC, [sma_umat, umat_, umat, UMAT]);
}
