<?xml version="1.0" encoding="UTF-8" ?>
<corpus lang="en">
<text id="d0">
<sentence id="d0.s0">
<instance id="d0.t0" lemma="sit" pos="VERB">Sat</instance>
<wf lemma="by" pos="ADP">by</wf>
<wf lemma="river" pos="NOUN">rivers</wf>
<wf lemma="&apos;" pos=".">&apos;</wf>
<instance id="d0.t1" lemma="bank" pos="NOUN">banks</instance>
</sentence>
</text>
<text id="d1">
<sentence id="d1.s0">
<instance id="d1.t0" lemma="bank" pos="NOUN">Banks</instance>
<instance id="d1.t1" lemma="deposit" pos="VERB">deposit</instance>
<wf lemma="money" pos="NOUN">money</wf>
<instance id="d1.t2" lemma="café" pos="NOUN">café</instance>
</sentence>
</text>
</corpus>
