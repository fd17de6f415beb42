---- MODULE CSV ----
\* Every definition is a placeholder for an operator of the runtime.
CSVWrite(template, items, file) == {}
CSVWriteRecord(record, delimiter, headers, file) == {}
CSVRead(columns, delimiter, file) == {}
CSVRecords(file) == {}
====
