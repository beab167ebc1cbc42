<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="Næstved test line" tests="12" failures="0" errors="0">
  <testsuite name="rule" tests="1" failures="0" errors="0">
    <testcase classname="rule" name="all rules" />
  </testsuite>
  <testsuite name="headway" tests="5" failures="0" errors="0">
    <testcase classname="headway" name="A" />
    <testcase classname="headway" name="B" />
    <testcase classname="headway" name="C-end" />
    <testcase classname="headway" name="C-start" />
    <testcase classname="headway" name="D" />
  </testsuite>
  <testsuite name="cascade" tests="5" failures="0" errors="0">
    <testcase classname="cascade" name="A" />
    <testcase classname="cascade" name="B" />
    <testcase classname="cascade" name="C-end" />
    <testcase classname="cascade" name="C-start" />
    <testcase classname="cascade" name="D" />
  </testsuite>
  <testsuite name="movement_authority" tests="1" failures="0" errors="0">
    <testcase classname="movement_authority" name="C-start" />
  </testsuite>
</testsuites>
