<register-automaton>
  <alphabet>
    <inputs><symbol name="ask"><param type="int" name="p"/></symbol></inputs>
    <outputs><symbol name="give"><param type="int" name="p"/></symbol><symbol name="no"/></outputs>
  </alphabet>
  <constants><constant type="int" name="zero">0</constant></constants>
  <globals><variable type="int" name="last">0</variable><variable type="int" name="held">7</variable></globals>
  <locations><location name="a" initial="true"/><location name="b"/><location name="c"/></locations>
  <transitions>
    <transition from="a" to="b" symbol="ask" params="p">
      <guard>(p != last &amp;&amp; p != zero) || (p == held)</guard>
      <assignments><assign to="last">p</assign><assign to="held">last</assign></assignments>
    </transition>
    <transition from="a" to="c" symbol="ask" params="p"><guard>p == last</guard></transition>
    <transition from="b" to="a" symbol="give" params="held">
      <assignments><assign to="held">__fresh__</assign></assignments>
    </transition>
    <transition from="c" to="a" symbol="no"/>
  </transitions>
</register-automaton>
