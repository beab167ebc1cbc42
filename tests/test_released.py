"""What earlier releases documented still works."""

import designer


def test_the_first_import_paths_of_the_exchange_formats():
    from designer.files.importing import import_case, import_files
    from designer.files.railjson_out import export_railjson

    assert (import_case, import_files) == (designer.import_case, designer.import_files)
    assert export_railjson is designer.export_railjson
