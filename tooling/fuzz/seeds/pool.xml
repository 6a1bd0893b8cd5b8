<?xml version="1.0"?>
<property-set xmlns="http://mcc.lip6.fr/">
  <property><id>some</id><description>two</description><formula><exists-path><finally>
    <conjunction>
      <integer-le><integer-constant>2</integer-constant>
        <integer-sum><tokens-count><place>busy</place><place>done</place></tokens-count>
          <integer-product><integer-constant>3</integer-constant><tokens-count><place>idle</place></tokens-count></integer-product>
        </integer-sum></integer-le>
      <negation><is-fireable><transition>enter</transition></is-fireable></negation>
    </conjunction>
  </finally></exists-path></formula></property>
  <property><id>all</id><formula><negation><all-paths><globally>
    <disjunction><deadlock/><true/></disjunction>
  </globally></all-paths></negation></formula></property>
  <property><id>bound</id><formula><place-bound><place>done</place></place-bound></formula></property>
</property-set>
