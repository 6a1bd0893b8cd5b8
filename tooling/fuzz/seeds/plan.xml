<?xml version="1.0"?>
<plan>
  <job name="build">compile <job name="link" when="manual"/></job>
  <note on="build link"/>
</plan>
