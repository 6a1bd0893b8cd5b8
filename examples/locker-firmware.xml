<?xml version="1.0" encoding="UTF-8"?>
<!-- A faulty variant of locker.myr, written in the form that RALib gives a learned model. -->
<register-automaton>
  <alphabet>
    <inputs>
      <symbol name="deposit">
        <param type="int" name="p1"/>
        <param type="int" name="p2"/>
      </symbol>
      <symbol name="collect">
        <param type="int" name="p1"/>
      </symbol>
    </inputs>
    <outputs>
      <symbol name="accepted"/>
      <symbol name="refused"/>
      <symbol name="released">
        <param type="int" name="p1"/>
      </symbol>
    </outputs>
  </alphabet>
  <constants/>
  <globals>
    <variable type="int" name="r1">0</variable>
    <variable type="int" name="r2">0</variable>
  </globals>
  <locations>
    <location name="l0" initial="true"/>
    <location name="l1"/>
    <location name="l2"/>
    <location name="l3"/>
    <location name="l4"/>
    <location name="l5"/>
  </locations>
  <transitions>
    <transition from="l0" to="l1" symbol="deposit" params="p1,p2">
      <assignments>
        <assign to="r1">p1</assign>
        <assign to="r2">p2</assign>
      </assignments>
    </transition>
    <transition from="l1" to="l2" symbol="accepted"/>
    <transition from="l0" to="l3" symbol="collect" params="p1"/>
    <transition from="l3" to="l0" symbol="refused"/>
    <transition from="l2" to="l4" symbol="collect" params="p1">
      <guard>p1 == r2</guard>
    </transition>
    <transition from="l4" to="l0" symbol="released" params="r1"/>
    <transition from="l2" to="l5" symbol="collect" params="p1">
      <guard>p1 != r2</guard>
    </transition>
    <transition from="l2" to="l5" symbol="deposit" params="p1,p2">
      <assignments>
        <assign to="r2">p2</assign>
      </assignments>
    </transition>
    <transition from="l5" to="l2" symbol="refused"/>
  </transitions>
</register-automaton>
